//! The files in editors/, in real editors. Those for VS Code have tests of their own.

use std::fs;

use luca2c::Language;
use luca2c::internals::Grammar;
use pretty_assertions::assert_eq;

use crate::support::{Folder, project};

/// The manual's blocks of code in one language, with the project's real path.
fn blocks_of_the_manual(language: &str) -> Vec<String> {
    let page = fs::read_to_string(project("docs/editors.md")).unwrap();
    let page = page.replace("/path/to/luca2c", project("").to_str().unwrap());
    let opening = format!("```{language}\n");
    let blocks = page.split(&opening).skip(1);
    blocks
        .map(|rest| rest.split("```").next().unwrap().to_owned())
        .collect()
}

/// lazy.nvim is installed only by cloning it, so this does what it does to a plugin: it turns off the loading of packages, resets
/// the runtime path, and adds each plugin's `dir` with its file types.
const LIKE_LAZY: &str = r#"
vim.go.loadplugins = false
vim.go.packpath = vim.env.VIMRUNTIME
vim.opt.runtimepath = { vim.fn.stdpath("config"), plugin.dir, vim.env.VIMRUNTIME }
vim.cmd("filetype on | augroup filetypedetect | source " .. plugin.dir .. "/ftdetect/luca.vim | augroup END")
plugin.config()"#;

/// A home in which the manual has been followed. As in most real ones, file types are turned on before anything else.
fn home() -> Folder {
    let folder = Folder::with(".vimrc", "syntax on\nfiletype plugin indent on\n");
    for commands in blocks_of_the_manual("sh") {
        if commands.contains("/pack/") {
            folder.shell(&format!("set -e; HOME=$PWD\n{commands}")).ok();
        }
    }
    let [line, specification] = &blocks_of_the_manual("lua")[..] else {
        panic!("the manual should have two blocks of Lua");
    };
    let first = "vim.cmd('filetype plugin indent on | syntax on')";
    folder.write(".config/nvim/init.lua", format!("{first}\n{line}"));
    let lazy = format!("local plugin = {specification}{LIKE_LAZY}");
    folder.write(".config/lazy/init.lua", lazy);
    folder
}

/// The commands that start each editor in that home, on no terminal. Vim is the last.
fn vims() -> [String; 3] {
    let at_home = r#"env -i HOME="$PWD" PATH="$PATH" LANG=C.UTF-8"#;
    [
        format!("{at_home} nvim --headless -n -i NONE"),
        format!("{at_home} NVIM_APPNAME=lazy nvim --headless -n -i NONE"),
        format!("{at_home} TERM=dumb vim --not-a-term -n -i NONE"),
    ]
}

#[test]
#[ignore = "needs Vim and Neovim"]
fn vims_indent_the_examples_as_the_formatter_does() {
    for vim in vims() {
        for name in ["primes.luc", "search_tree.luc", "pascal.mlx", "hanoi.nqc"] {
            let example = fs::read_to_string(project("examples").join(name)).unwrap();
            // The inside of a comment is indented like code, so those at the end are left out.
            let code: Vec<_> = example
                .lines()
                .take_while(|line| !line.contains("@in") && !line.contains("@out"))
                .collect();
            let folder = home();
            folder.write(
                name,
                Vec::from_iter(code.iter().map(|line| line.trim_start())).join("\n"),
            );
            folder
                .shell(&format!("{vim} {name} -c 'normal gg=G' -c wq"))
                .ok();
            assert_eq!(
                folder.read(name).trim_end(),
                code.join("\n").trim_end(),
                "{vim}"
            );
        }
    }
}

#[test]
#[ignore = "needs Vim and Neovim"]
fn vims_know_each_language_its_comments_and_its_colours() {
    let describe = "call writefile([&ft, &cms] + map([2, 9, 14], 'synIDattr(synID(1, v:val, 0), \"name\")'), 'out')";
    for (name, text, expected) in [
        (
            "p.luc",
            "WRITE  'a'; $ c",
            "luca\n-- %s\nlucaKeyword\nlucaCharacter\nlucaComment\n",
        ),
        (
            "p.mlx",
            "WRITE ( 1 ) (* c *)",
            "minilax\n(* %s *)\nminilaxKeyword\nminilaxNumber\nminilaxComment\n",
        ),
        (
            "p.nqc",
            "WRITES(\"a\") /* c */",
            "nqc\n/* %s */\nnqcKeyword\nnqcString\nnqcComment\n",
        ),
        (
            "p.lvm",
            "(ipush 11 2) ; c",
            "lvm\n; %s\nlvmKeyword\nlvmNumber\nlvmComment\n",
        ),
    ] {
        for vim in vims() {
            let folder = home();
            folder.write(name, text);
            folder.write("describe.vim", describe);
            folder
                .shell(&format!("{vim} {name} -S describe.vim -c q"))
                .ok();
            assert_eq!(folder.read("out"), expected, "{vim}");
        }
    }
}

#[test]
#[ignore = "needs Neovim"]
fn neovim_starts_the_server_and_uses_it() {
    for neovim in &vims()[..2] {
        use_the_server_in(neovim);
    }
}

fn use_the_server_in(neovim: &str) {
    let folder = home();
    folder.write(
        "p.luc",
        "PROGRAM P; VAR count : INTEGER;\r\nBEGIN WRITE \"😀\"; count := cuont; END.\r\n",
    );
    folder.write(
        "use.lua",
        r#"local function until_(test) assert(vim.wait(60000, test)) end
        until_(function() return #vim.diagnostic.get(0) == 1 end)
        vim.api.nvim_win_set_cursor(0, { 2, vim.diagnostic.get(0)[1].col })
        vim.lsp.buf.code_action({ apply = true })
        until_(function() return #vim.diagnostic.get(0) == 0 end)
        vim.lsp.buf.rename("total")
        until_(function() return vim.fn.getline(1):find("total") ~= nil end)
        vim.lsp.buf.format({ timeout_ms = 60000 })"#,
    );
    folder
        .shell(&format!("{neovim} p.luc -S use.lua -c wq"))
        .ok();
    let expected =
        "PROGRAM P;\nVAR total : INTEGER;\nBEGIN\n    WRITE \"😀\";\n    total := total;\nEND.\n";
    assert_eq!(folder.read("p.luc"), expected.replace('\n', "\r\n"));
}

#[test]
#[ignore = "needs Helix"]
fn helix_finds_the_server_for_each_language() {
    let folder = Folder::with(
        "helix/languages.toml",
        fs::read(project("editors/helix/languages.toml")).unwrap(),
    );
    for language in ["luca", "minilax", "nqc", "lvm"] {
        let health = folder
            .shell(&format!(
                "XDG_CONFIG_HOME=$PWD XDG_CACHE_HOME=$PWD hx --health {language}"
            ))
            .ok();
        assert!(health.contains("/luca-lsp"), "{health}");
    }
}

#[test]
fn the_grammars_have_every_keyword() {
    for language in [Language::Luca, Language::Minilax, Language::Nqc] {
        let name = language.to_string().to_lowercase();
        let grammar = serde_json::json!(Grammar::of(language));
        let keywords = ["keywords", "types"].map(|key| grammar[key].as_array().unwrap().clone());
        for path in [
            format!("editors/vscode/syntaxes/{name}.tmLanguage.json"),
            format!("editors/vim/syntax/{name}.vim"),
        ] {
            let file = fs::read_to_string(project(&path)).unwrap();
            let words: Vec<_> = file.split(|it: char| !it.is_ascii_uppercase()).collect();
            for keyword in keywords.iter().flatten() {
                let keyword = keyword.as_str().unwrap();
                assert!(words.contains(&keyword), "{path}: {keyword}");
            }
        }
    }
}
