if exists('b:current_syntax')
  finish
endif

syntax keyword minilaxKeyword ARRAY BEGIN DECLARE DO ELSE END IF NOT OF PROCEDURE PROGRAM READ THEN VAR WHILE WRITE
syntax keyword minilaxType INTEGER REAL BOOLEAN
syntax keyword minilaxConstant TRUE FALSE
syntax match minilaxNumber "\<\d\+\(\.\d\+\)\?\([eE][-+]\?\d\+\)\?"
syntax region minilaxComment start="(\*" end="\*)" contains=@Spell
syntax sync fromstart

highlight default link minilaxKeyword Keyword
highlight default link minilaxType Type
highlight default link minilaxConstant Constant
highlight default link minilaxNumber Number
highlight default link minilaxComment Comment

let b:current_syntax = 'minilax'
