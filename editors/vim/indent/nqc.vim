if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

let b:luca_opening = '\C\<BEGIN\>'
let b:luca_closing = '\C\<END\>'
setlocal indentexpr=luca#Indent(v:lnum) indentkeys=o,O,!^F,0=END

let b:undo_indent = 'setlocal indentexpr< indentkeys<'
