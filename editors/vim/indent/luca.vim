if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

let b:luca_opening = '\C\<\(BEGIN\|THEN\|ELSE\|DO\|LOOP\|REPEAT\)\>\|\['
let b:luca_closing = '\C\<\(END\(IF\|DO\|FOR\|LOOP\)\?\|ELSE\|UNTIL\)\>\|\]'
setlocal indentexpr=luca#Indent(v:lnum) indentkeys=o,O,!^F,0=END,0=ELSE,0=UNTIL,0]

let b:undo_indent = 'setlocal indentexpr< indentkeys<'
