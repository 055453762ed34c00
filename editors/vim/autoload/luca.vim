" Indenting for all four languages. Each sets b:luca_opening and b:luca_closing to the words around its blocks.

" A line without its comments and strings, as the syntax file finds them.
function! s:Code(line) abort
  let l:code = ''
  for l:column in range(1, min([len(getline(a:line)), 300]))
    let l:is_text = synIDattr(synID(a:line, l:column, 0), 'name') =~# 'Comment\|String\|Character'
    let l:code .= l:is_text ? ' ' : getline(a:line)[l:column - 1]
  endfor
  return l:code
endfunction

function! s:Count(code, pattern) abort
  return len(split(' ' . a:code . ' ', a:pattern, 1)) - 1
endfunction

function! s:StartsByClosing(code) abort
  return a:code =~# '^\s*\%(' . b:luca_closing . '\)'
endfunction

" That of the last line with code, and a level more or less for each block that opens or closes in between.
function! luca#Indent(line) abort
  let l:last = prevnonblank(a:line - 1)
  while l:last > 0 && s:Code(l:last) !~# '\S'
    let l:last = prevnonblank(l:last - 1)
  endwhile
  if l:last == 0
    return 0
  endif
  let l:code = s:Code(l:last)
  let l:levels = s:Count(l:code, b:luca_opening) - s:Count(l:code, b:luca_closing)
  " A line that starts by closing a block is itself a level further out.
  let l:levels += s:StartsByClosing(l:code) - s:StartsByClosing(s:Code(a:line))
  return max([0, indent(l:last) + l:levels * shiftwidth()])
endfunction
