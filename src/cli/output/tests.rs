use super::*;

/// Every file and folder under `folder`, each file with its text.
fn listing(folder: &Path) -> Vec<String> {
    let mut lines = Vec::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = entry.file_name().into_string().unwrap();
        if entry.path().is_dir() {
            lines.extend(listing(&entry.path()).iter().map(|line| format!("{name}/{line}")));
            lines.push(format!("{name}/"));
        } else {
            lines.push(format!("{name}={}", fs::read_to_string(entry.path()).unwrap()));
        }
    }
    lines.sort();
    lines
}

fn write(output: &mut Output, path: PathBuf) -> CommandResult {
    output.write(&path, |file| file.write_all(b"new"))
}

/// A folder with the file `a`, and an output that would replace it and add `x/y/b`.
fn staged() -> (tempfile::TempDir, Output) {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a"), "old").unwrap();
    let mut output = Output::default();
    write(&mut output, folder.path().join("a")).unwrap();
    write(&mut output, folder.path().join("x/y/b")).unwrap();
    (folder, output)
}

#[test]
fn a_commit_puts_every_file_in_place() {
    let (folder, output) = staged();
    output.commit().unwrap();
    assert_eq!(listing(folder.path()), ["a=new", "x/", "x/y/", "x/y/b=new"]);
}

#[test]
fn a_full_disk_leaves_everything_as_it_was() {
    let (folder, mut output) = staged();
    let full = output.write(&folder.path().join("c"), |_| Err(io::ErrorKind::StorageFull.into()));
    assert!(matches!(full, Err(Failure::Io { .. })));
    drop(output);
    assert_eq!(listing(folder.path()), ["a=old"]);
}

#[test]
fn a_failure_halfway_through_the_commit_is_undone() {
    let (folder, mut output) = staged();
    write(&mut output, folder.path().join("c")).unwrap();
    fs::create_dir(folder.path().join("c")).unwrap();
    assert!(output.commit().is_err());
    assert_eq!(listing(folder.path()), ["a=old", "c/"]);
}

#[test]
fn an_input_is_protected_under_any_name() {
    let folder = tempfile::tempdir().unwrap();
    let input = folder.path().join("a");
    fs::write(&input, "old").unwrap();
    fs::hard_link(&input, folder.path().join("b")).unwrap();
    for name in ["a", "b", "x/../a"] {
        let refusal = write(&mut Output::protecting([&input]), folder.path().join(name));
        assert!(matches!(refusal, Err(Failure::Usage(_))), "{name}");
    }
    assert_eq!(listing(folder.path()), ["a=old", "b=old"]);
}

#[cfg(unix)]
#[test]
fn a_rewrite_keeps_links_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("a"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("a", &link).unwrap();
    assert!(write(&mut Output::protecting([&file]), link.clone()).is_err());

    let mut output = Output::default();
    output.rewrite(&link, b"new").unwrap();
    output.commit().unwrap();
    assert_eq!(listing(folder.path()), ["a=new", "link=new"]);
    assert!(link.is_symlink());
    assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);

    fs::set_permissions(&file, fs::Permissions::from_mode(0o440)).unwrap();
    assert!(Output::default().rewrite(&link, b"newer").is_err());
}
