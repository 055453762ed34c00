if exists('b:current_syntax')
  finish
endif

syntax keyword lucaKeyword AND ARRAY BEGIN BY CLASS CONST DO ELSE END ENDDO ENDFOR ENDIF ENDLOOP EXIT EXTENDS FLOAT
syntax keyword lucaKeyword FOR GC IF ISA LOOP METHOD NEW NOT OF OR PROCEDURE PROGRAM READ RECORD REF REPEAT THEN TO
syntax keyword lucaKeyword TRUNC TYPE UNTIL VAR WHILE WRITE WRITELN
syntax keyword lucaType INTEGER REAL CHAR STRING BOOLEAN OBJECT
syntax keyword lucaConstant TRUE FALSE NIL NULL SELF EOF
syntax match lucaNumber "\<\d\+\(\.\d\+\)\?\([eE][-+]\?\d\+\)\?"
syntax match lucaCharacter "'.'\a\@!"
syntax match lucaString /"[^"]*"/
syntax match lucaComment "\(--\|\$\).*" contains=@Spell
syntax region lucaComment start="(\*" end="\*)" contains=@Spell
syntax sync fromstart

highlight default link lucaKeyword Keyword
highlight default link lucaType Type
highlight default link lucaConstant Constant
highlight default link lucaNumber Number
highlight default link lucaCharacter Character
highlight default link lucaString String
highlight default link lucaComment Comment

let b:current_syntax = 'luca'
