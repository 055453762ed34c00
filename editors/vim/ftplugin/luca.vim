if exists('b:did_ftplugin')
  finish
endif
let b:did_ftplugin = 1

setlocal commentstring=--\ %s comments=:--,:$,s:(*,m:\ ,e:*)
setlocal expandtab shiftwidth=4 softtabstop=4
setlocal makeprg=luca2c\ --check\ --error-format\ short\ %:S

let b:undo_ftplugin = 'setlocal commentstring< comments< expandtab< shiftwidth< softtabstop< makeprg<'
