//! Whatever ends a build early, earlier output stays whole and nothing is left behind.

use std::process::{Command, Stdio};

use crate::support::{Folder, HSCC, Run, example};

fn with_earlier_output() -> Folder {
    let folder = Folder::new();
    folder.write("out/Main.json", "earlier");
    folder
}

fn assert_untouched(folder: &Folder) {
    assert_eq!(folder.listing(), ["out", "out/Main.json"]);
    assert_eq!(folder.read("out/Main.json"), "earlier");
}

fn limited(folder: &Folder, limit: &str, arguments: &[&str]) -> Run {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("ulimit {limit} && exec \"$@\""), "sh", HSCC]).args(arguments);
    Run::of(shell.current_dir(folder.path("")), "")
}

#[test]
fn a_write_that_fails_halfway() {
    let folder = with_earlier_output();
    for output in ["out", "new/deeper"] {
        limited(&folder, "-f 4", &["build", &example("paint_cell"), "--flat", "-o", output])
            .exits(2)
            .says("cannot write");
        assert_untouched(&folder);
    }
}

#[test]
fn a_folder_that_cannot_be_made() {
    let folder = with_earlier_output();
    folder
        .run(&["build", &example("airlock"), "-o", "out/Main.json/x"])
        .exits(2)
        .says("cannot create");
    assert_untouched(&folder);
}

#[test]
fn an_output_that_is_an_input() {
    let folder = Folder::new();
    folder.run(&["new", "Main"]).exits(0);
    let model = folder.read("Main.hsc");
    folder.run(&["build", "Main.hsc", "-o", "."]).exits(2).says("would overwrite the input");
    assert_eq!((folder.listing(), folder.read("Main.hsc")), (vec!["Main.hsc".to_owned()], model));
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_runs_out() {
    let folder = with_earlier_output();
    let arguments =
        ["graph", &example("paint_cell"), "Booth", "-D", "BOOTHS=60", "-o", "out/all.dot"];
    limited(&folder, "-v 100000", &arguments).exits(1).says("error: out of memory");
    assert_untouched(&folder);
}

#[cfg(target_os = "linux")]
#[test]
fn memory_that_runs_out_still_gives_the_json_report() {
    let folder = with_earlier_output();
    let model = example("paint_cell");
    let arguments = ["build", &model, "-D", "BOOTHS=60", "--flat", "--format", "json"];
    let report = limited(&folder, "-v 100000", &arguments).exits(1).json();
    assert_eq!(report["diagnostics"][0]["code"], "out-of-memory");
    assert_eq!(report["together"]["nonblocking"], "unknown");
    assert_untouched(&folder);
}

#[cfg(target_os = "linux")]
#[test]
fn so_does_memory_that_runs_out_while_the_model_is_read() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("m.hsc")).unwrap().set_len(120 << 20).unwrap();
    for command in ["check", "build", "verify"] {
        let run = limited(&folder, "-v 100000", &[command, "m.hsc", "--format", "json"]);
        let error = run.exits(1).json()["diagnostics"][0].take();
        assert_eq!([&error["code"], &error["file"]], ["out-of-memory", "m.hsc"]);
    }
}

#[test]
fn an_interrupt_while_writing() {
    let folder = with_earlier_output();
    // Tens of megabytes of DOT, so the signal arrives well before the end.
    let arguments =
        ["graph", &example("paint_cell"), "Booth", "-D", "BOOTHS=6", "-o", "out/new/all.dot"];
    let mut child = folder.command(&arguments).stdout(Stdio::null()).spawn().unwrap();
    while folder.listing().len() < 4 {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it wrote");
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    // SAFETY: the child has not been waited for, so the number is still its own.
    assert_eq!(unsafe { libc::kill(child.id() as i32, libc::SIGINT) }, 0);
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_untouched(&folder);
}
