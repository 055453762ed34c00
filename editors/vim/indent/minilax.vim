if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

let b:luca_opening = '\C\<\(DECLARE\|BEGIN\|THEN\|ELSE\|DO\)\>'
let b:luca_closing = '\C\<\(BEGIN\|END\|ELSE\)\>'
setlocal indentexpr=luca#Indent(v:lnum) indentkeys=o,O,!^F,0=END,0=ELSE,0=BEGIN

let b:undo_indent = 'setlocal indentexpr< indentkeys<'
