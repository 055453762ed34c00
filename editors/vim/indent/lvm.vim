if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

let b:luca_opening = '('
let b:luca_closing = ')'
setlocal indentexpr=luca#Indent(v:lnum) indentkeys=o,O,!^F,0)

let b:undo_indent = 'setlocal indentexpr< indentkeys<'
