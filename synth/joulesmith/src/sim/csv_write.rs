//! Writes a trace as CSV that can be read back as inputs.

use joulesmith_source::csv::inert;

use crate::trace::Trace;

impl Trace {
    /// The trace as CSV: the step, the variables before it, the inputs, and then the action, the
    /// outputs, the outcomes, the phase, the change of energy and the level after it.
    pub fn to_csv(&self) -> String {
        let users = self.headings(String::new());
        // Our columns give way, so that an input called `level` still reads back.
        let own = |name: &str| {
            let mut name = name.to_owned();
            while users.iter().any(|user| user.eq_ignore_ascii_case(&name)) {
                name.insert(0, '_');
            }
            name
        };
        let mut header = vec![own("step")];
        header.extend(self.headings(own("action")));
        header.extend(["phase", "energy", self.level_name()].map(own));

        let rows = self.numbered().map(|(number, step)| {
            let mut row = vec![number.to_string()];
            row.extend(self.cells(step, ""));
            row.push(step.phase_name().unwrap_or_default().into());
            row.extend([step.energy.to_string(), step.level.to_string()]);
            row
        });
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in std::iter::once(header).chain(rows) {
            writer
                .write_record(row.into_iter().map(inert))
                .expect("rows of one length always go into memory");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory needs no flush")).into_owned()
    }
}
