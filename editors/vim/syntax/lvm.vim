if exists('b:current_syntax')
  finish
endif

syntax match lvmKeyword "(\@1<=\s*\l\+\>"
syntax match lvmType "\<\u\l\+\(Sy\|Type\)\>"
syntax match lvmNumber "-\?\<\d\+\(\.\d*\)\?\([eE][-+]\?\d\+\)\?"
syntax match lvmCharacter "'.'"
syntax region lvmString start=/"/ skip=/\\./ end=/"/
syntax match lvmComment ";.*" contains=@Spell

highlight default link lvmKeyword Keyword
highlight default link lvmType Type
highlight default link lvmNumber Number
highlight default link lvmCharacter Character
highlight default link lvmString String
highlight default link lvmComment Comment

let b:current_syntax = 'lvm'
