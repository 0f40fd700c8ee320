//! The library does what the command line does.

use hscc::{Compiler, Engine, File, Format, Recheck, Verdict};

use crate::support::{Folder, example};

#[track_caller]
fn assert_same_files(folder: &Folder, files: &[File]) {
    let entries = folder.path("out").read_dir().unwrap();
    let mut written: Vec<_> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    let mut names: Vec<_> = files.iter().map(File::name).collect();
    written.sort();
    names.sort();
    assert_eq!(written, names);
    for file in files {
        let bytes = std::fs::read(folder.path("out").join(file.name())).unwrap();
        assert!(bytes == file.contents(), "{}", file.name());
    }
}

#[test]
fn it_emits_every_format_with_the_same_bytes() {
    let all = Vec::from_iter(Format::ALL.iter().map(|it| it.name())).join(",");
    let compiler = Compiler::new().emit(Format::ALL.iter().copied());
    for (name, flags, compiler) in [
        ("drill", "--modular", compiler.clone().modular(true)),
        ("small_factory", "--engine=symbolic", compiler.clone().engine(Engine::Symbolic)),
        ("railroad", "--all-conditions", compiler.all_conditions(true)),
    ] {
        let (folder, model) = (Folder::new(), example(name));
        let run = folder.run(&["build", &model, "--emit", &all, flags]).exits(0);
        let compilation = compiler.compile_file(&model);
        assert!(compilation.files().len() > Format::ALL.len(), "{}", compilation.diagnostics());
        assert_same_files(&folder, compilation.files());
        assert_eq!(compilation.diagnostics(), run.stderr);
    }
}

#[test]
fn it_gives_the_page_of_a_verification() {
    let (folder, model) = (Folder::new(), example("drill"));
    folder.run(&["verify", &model, "--emit", "html"]);
    assert_same_files(&folder, Compiler::new().emit([Format::Html]).verify_file(&model).files());
}

#[test]
fn it_gets_the_second_opinion_unless_told_not_to() {
    let opinion = |compiler: Compiler| compiler.compile_file(example("drill")).second_opinion();
    assert_eq!(opinion(Compiler::new()), Verdict::Holds);
    assert_eq!(opinion(Compiler::new().recheck(Recheck::Never)), Verdict::Unknown);
}

#[test]
fn a_format_that_cannot_hold_the_result_is_an_error() {
    let model = "event add[0..29]: controllable; spec K { allow add if true; }
        plant P[i in 0..29] { initial a; state a { add[i] -> b; } state b; }";
    let compiler = Compiler::new().engine(Engine::Symbolic);
    assert_eq!(compiler.clone().emit([Format::Hsc]).compile_text(model).files().len(), 1);
    let compilation = compiler.emit([Format::Hsc, Format::Gen]).compile_text(model);
    assert!(!compilation.succeeded() && compilation.files().is_empty());
    assert!(compilation.diagnostics().contains("cannot-emit"), "{}", compilation.diagnostics());
}
