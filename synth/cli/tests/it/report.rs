//! `report`.

use crate::Folder;

#[test]
fn a_report_is_written_whatever_the_verdict() {
    let folder = Folder::new();
    for (capacity, verdict) in [(18, "<h2>Realizable"), (17, "<h2>Unrealizable")] {
        folder
            .run(&format!(
                "report figure1.yaml --capacity {capacity} -o out.html"
            ))
            .exits(0);
        assert!(folder.read("out.html").contains(verdict));
    }
    folder.run("report figure1.yaml -o out.svg").exits(0);
    assert!(folder.read("out.svg").starts_with("<svg "));

    let old = folder.read("out.html");
    folder.write("wrong.yaml", "actoins: {}");
    folder.run("report wrong.yaml -o out.html").exits(2);
    assert_eq!(folder.read("out.html"), old);
    folder
        .run("report figure1.yaml -o figure1.yaml")
        .exits(2)
        .says("is the input");
}
