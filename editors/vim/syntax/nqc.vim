if exists('b:current_syntax')
  finish
endif

syntax keyword nqcKeyword ATOI BEGIN DEREF DO ELSE END IF READ UNTIL WHILE WRITEI WRITES
syntax keyword nqcType INT STR VOID REF
syntax keyword nqcConstant NIL
syntax match nqcNumber "\<\d\+\(\.\d\+\)\?\([eE][-+]\?\d\+\)\?"
syntax match nqcString /"[^"]*"/
syntax region nqcComment start="/\*" end="\*/" contains=@Spell
syntax sync fromstart

highlight default link nqcKeyword Keyword
highlight default link nqcType Type
highlight default link nqcConstant Constant
highlight default link nqcNumber Number
highlight default link nqcString String
highlight default link nqcComment Comment

let b:current_syntax = 'nqc'
