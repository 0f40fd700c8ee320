if exists('b:current_syntax')
  finish
endif

" No word is reserved: a keyword starts a statement that is not an edge.
syntax match hscKeyword /\v%(^|[;{}\]]|\*\/|<import>|<always>)@40<=\s*\zs<%(import|const|enum|input|let|var|event|override|group|plant|spec|supervisor|controller|property|possible|always|reachable|initial|marked|alphabet|state|allow|never|for|observe|high)>%(\.|\s*%(-\>|,|\[))@!/
syntax match hscKeyword /\v\.@1<!<%(from|in|if|then|else|do|and|or|not)>%(\.|\s*%(-\>|[],;:{[)=<>!]))@!/
syntax match hscBuiltin /\v<events>\ze\s*\(/
syntax match hscConstant /\v<%(true|false)>|%(<high\s+)@40<=auto\ze\s*;|%([^:=!<>]\=\s*)@40<=any\ze\s*;/
syntax match hscNumber /\<\d\+\>/
syntax match hscOperator /->\|=>\|||\|\.\.\|:=/

syntax region hscAttributes start=/:=\@!/ end=/[;=]\|[:,]\@1<!$/ transparent contains=hscAttribute,hscType,hscNumber,hscOperator,hscQuotedName,hscComment,hscBlockComment
syntax keyword hscAttribute contained controllable uncontrollable observable unobservable high low
syntax keyword hscType contained bool

syntax match hscDirective /#!\=\[[^]]*\]/
syntax match hscString /"[^"]*"\=/
syntax match hscQuotedName /`\%(\\.\|[^`\\]\)*`\=/
syntax match hscComment +//.*+ contains=@Spell
syntax match hscDocComment +///.*+ contains=@Spell
syntax region hscBlockComment start=+/\*+ end=+\*/+ contains=@Spell
syntax sync ccomment hscBlockComment minlines=100

highlight default link hscKeyword Keyword
highlight default link hscBuiltin Function
highlight default link hscConstant Constant
highlight default link hscNumber Number
highlight default link hscOperator Operator
highlight default link hscAttribute StorageClass
highlight default link hscType Type
highlight default link hscDirective PreProc
highlight default link hscString String
highlight default link hscQuotedName Identifier
highlight default link hscComment Comment
highlight default link hscDocComment SpecialComment
highlight default link hscBlockComment Comment

" The language server's kinds of event.
highlight default link @lsp.type.event.hsc Identifier
highlight default link @lsp.mod.controllable.hsc Function
highlight default @lsp.mod.unobservable.hsc gui=italic cterm=italic
highlight default @lsp.mod.high.hsc gui=bold cterm=bold

let b:current_syntax = 'hsc'
