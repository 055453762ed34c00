" vint: -ProhibitAutocmdWithNoGroup
" Vim puts these in a group itself. NQC is also the name of Lego's Not Quite C, which Vim knows, so the type is forced.
autocmd BufNewFile,BufRead *.luc,*.luca setlocal filetype=luca
autocmd BufNewFile,BufRead *.mlx,*.lax setlocal filetype=minilax
autocmd BufNewFile,BufRead *.nqc setlocal filetype=nqc
autocmd BufNewFile,BufRead *.lvm setlocal filetype=lvm
