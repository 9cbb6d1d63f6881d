//! A user's template that reads the tables as ordinary arrays gets such arrays, on an AVR too.

use joulesmith::{Emit, Language, Problem};
use joulesmith_tests::path;

use super::toolchain::{Folder, c_warnings, has};

const READER: &str = r#"{% extends "builtin/controller.h.tera" %}
{% block extra %}
int first_item(void);
int first_item(void) { return {{ lists[0].ident }}[0] + sensor_node_outcomes[0].action.kind; }
{% endblock %}"#;

const FETCHER: &str = r#"{% extends "builtin/controller.h.tera" %}
{% block extra %}
int first_item(void);
int first_item(void) { return SENSOR_NODE_FETCH(uint8_t, {{ lists[0].ident }}[0]); }
{% endblock %}"#;

const MAIN: &str = "\
#include \"own.h\"
bool step(sensor_node_controller *self, const sensor_node_inputs *inputs, sensor_node_action *action)
{
    return sensor_node_step(self, inputs, action) == SENSOR_NODE_OK;
}
";

#[test]
fn tables_leave_an_avrs_flash_only_for_a_template_that_names_them() {
    if !has("avr-gcc") {
        return;
    }
    let problem = Problem::load(path("examples/sensor_node.yaml")).unwrap();
    let synthesis = problem.synthesize().unwrap();
    let bystander = r#"{% extends "builtin/controller.h.tera" %}"#;
    for (template, in_flash) in [(READER, false), (FETCHER, true), (bystander, true)] {
        let (templates, folder) = (tempfile::tempdir().unwrap(), Folder::new());
        std::fs::write(templates.path().join("controller.h.tera"), template).unwrap();
        let emit = Emit::new(Language::C).templates(templates.path());
        folder.write("own.h", &synthesis.emit(&emit).unwrap());
        folder.write("main.c", MAIN);
        let compile = "avr-gcc -mmcu=atmega328p -std=c99 -Os -S main.c";
        folder.run(&mut folder.command(&format!("{compile} {}", c_warnings())));
        let code = folder.read("main.s");
        assert_eq!(code.contains(".progmem.data"), in_flash);
        assert_eq!(code.contains(".rodata"), !in_flash);
    }
}
