if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal commentstring=;\ %s comments=:;
setlocal expandtab shiftwidth=2 softtabstop=2
setlocal makeprg=luca2c\ --check\ --error-format\ short\ %:S

let b:undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< softtabstop< makeprg<'
