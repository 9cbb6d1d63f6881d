//! A series of calls, with the answers that the interpreter gives.
//!
//! A call is a line of numbers: what to call, then its arguments. Its answer is a line with the
//! fault or the action, the counter, the needed level, the spare energy, and the saved state, which shows all that the controller holds.

use std::collections::HashSet;
use std::fmt::Write;

use fastrand::Rng;
use joulesmith::Phase;
use joulesmith_ir::{
    ActionId, Breach, Choice, Decision, Field, Machine, Run, RunFault, Type, points,
};

/// The most steps that are taken to try everything.
const MOST_TRIED: usize = 8000;

/// The first number of a call. The drivers in `glue/` use the same ones.
#[derive(Clone, Copy)]
enum Call {
    Step,
    SyncEnergy,
    WithEnergy,
    Resume,
    Restore,
    Migrate,
    StepWith,
    Permits,
    StepAnyway,
    Observe,
    ObserveAnyway,
    Pending,
}

/// Calls and their answers, one a line.
#[derive(Default)]
pub(super) struct Script {
    pub calls: String,
    pub answers: String,
    /// How many calls were steps that succeeded.
    pub steps: usize,
    /// Whether it tries every input and every wish in every state that can be reached.
    pub is_exhaustive: bool,
}

struct Author<'m> {
    machine: &'m Machine,
    run: Run<'m>,
    phase: Phase,
    rng: Rng,
    script: Script,
}

impl Script {
    pub(super) fn random(machine: &Machine, calls: usize) -> Self {
        let mut author = Author::new(machine, calls);
        let is_open = machine.entries.shield.as_ref().is_some_and(|it| it.open);
        for _ in 0..calls {
            // Now and then a call is out of turn.
            let odds = if author.run.pending().is_some() { 5 } else { 1 };
            if machine.signature.outcome_count > 0 && author.rng.u8(..8) < odds {
                author.observe();
                continue;
            }
            match author.rng.u8(..41) {
                0..=2 => author.sync_energy(),
                3 => author.with_energy(),
                4..=5 => author.resume(),
                6..=7 => author.restore(),
                8 if machine.saving.format_1.is_some() => author.migrate(),
                9..=12 if is_open => author.permits(),
                13..=24 if is_open => {
                    let (inputs, wish) = (author.inputs(), author.wish());
                    author.step_with(&inputs, &wish);
                }
                25..=32 if machine.fallback.is_some() => author.step_anyway(),
                _ => author.step(),
            }
        }
        if is_open {
            author.visit_every_state();
        }
        author.script
    }

    /// Whole steps that are taken whatever the inputs and the outcomes, in spells of good and bad ones.
    /// `judge` gets each: the run before, those values, the choice, whether it stood, and the run after.
    pub(super) fn anyway(
        machine: &Machine,
        steps: usize,
        mut judge: impl FnMut(&Run, &[i64], &Choice, bool, &Run),
    ) -> Self {
        let (mut author, signature) = (Author::new(machine, steps), &machine.signature);
        for step in 0..steps {
            let before = author.run.clone();
            let value = |field: &Field| {
                let (low, high) = signature.range(field.ty).into_inner();
                let (_, least, most) = storage(low, high);
                match (field.ty, step / 6 % 2 * author.rng.usize(..5)) {
                    (Type::Bool, kind) => i64::from(kind == 1),
                    (Type::Int { .. }, 1) => {
                        author.rng.i64(least.max(low - 6)..=most.min(high + 6))
                    }
                    (Type::Int { .. }, 2) => author.rng.i64(least..=most),
                    _ => author.rng.i64(low..=high),
                }
            };
            let values = Vec::from_iter(signature.inputs.iter().map(value));
            let (inputs, outcomes) = values.split_at(signature.sensed().len());
            let (choice, mut stands) = author.step_anyway_with(inputs);
            if step % 7 == 0 {
                author.restore_own();
            }
            if !outcomes.is_empty() {
                stands = author.observe_anyway(outcomes);
            }
            judge(&before, &values, &choice, stands, &author.run);
        }
        author.script
    }

    /// Its first `count` calls, with their answers.
    pub(super) fn first(&self, count: usize) -> Self {
        let head = |text: &str| text.split_inclusive('\n').take(count).collect();
        Self {
            calls: head(&self.calls),
            answers: head(&self.answers),
            ..Self::default()
        }
    }
}

/// The bytes and the values of the narrowest Rust or C integer that holds `low..=high`.
fn storage(low: i64, high: i64) -> (usize, i64, i64) {
    let types = [1, 2, 4].map(|bytes| match 1_i64 << (8 * bytes) {
        count if low < 0 => (bytes, -count / 2, count / 2 - 1),
        count => (bytes, 0, count - 1),
    });
    let fitting = types.into_iter().find(|ty| ty.1 <= low && high <= ty.2);
    fitting.unwrap_or((8, i64::MIN, i64::MAX))
}

/// The arguments of a call with a wish.
fn wishing(inputs: &[i64], wish: &Choice) -> Vec<i64> {
    inputs.iter().copied().chain(wish.numbers()).collect()
}

fn seal(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

impl<'m> Author<'m> {
    fn new(machine: &'m Machine, seed: usize) -> Self {
        Self {
            machine,
            run: Run::new(machine),
            phase: Phase::GoodForEnergy,
            rng: Rng::with_seed(seed as u64),
            script: Script::default(),
        }
    }

    /// The variables and the pending goals, as both formats hold them.
    fn position(&self) -> Vec<u8> {
        let values = std::iter::zip(self.machine.variables(), self.run.values());
        let bytes = values
            .take(self.machine.position_width())
            .flat_map(|(variable, value)| {
                let (low, high) = self.machine.signature.range(variable.ty).into_inner();
                value.to_le_bytes().into_iter().take(storage(low, high).0)
            });
        bytes.collect()
    }

    /// The step that waits for its outcomes, as a saved state holds it.
    fn pending(&self) -> Vec<u8> {
        let (signature, pending) = (&self.machine.signature, self.run.pending());
        let number = pending.map_or(0, |(_, choice)| choice.action.0 + 1);
        let mut groups = vec![(signature.sensed(), pending.map(|it| &it.0))];
        for (own, action) in (1..).zip(&signature.actions) {
            groups.push((
                &action.params,
                pending.filter(|_| own == number).map(|it| &it.1.args),
            ));
        }
        groups.push((&signature.outputs, pending.map(|it| &it.1.outputs)));
        let mut bytes = number.to_le_bytes().to_vec();
        for (fields, values) in groups {
            for (at, (low, high)) in signature.bounds(fields).into_iter().enumerate() {
                bytes
                    .extend(&values.map_or(low, |it| it[at]).to_le_bytes()[..storage(low, high).0]);
            }
        }
        bytes
    }

    fn energy(&self) -> u64 {
        let shortfall = self
            .machine
            .harvest
            .map_or(0, |harvest| harvest.income.shortfall);
        self.run.level().saturating_sub(shortfall)
    }

    /// The saved state as the manual describes it, before its checksum.
    fn unsealed(&self) -> Vec<u8> {
        let saving = &self.machine.saving;
        let mut bytes = vec![2];
        bytes.extend(saving.fingerprint.to_le_bytes());
        bytes.push(if self.run.is_adrift() {
            2
        } else {
            (self.phase == Phase::Attractor).into()
        });
        bytes.extend(self.energy().to_le_bytes());
        bytes.extend(saving.region.to_le_bytes());
        bytes.extend(self.position());
        if self.machine.signature.outcome_count > 0 {
            bytes.extend(self.pending());
        }
        bytes.push(saving.slots.len() as u8);
        for slot in &saving.slots {
            let count = slot.map_or(0, |habit| self.run.values()[habit.index()]);
            bytes.extend((count as u32).to_le_bytes());
        }
        bytes
    }

    fn record(&mut self, call: Call, arguments: &[i64], answer: &str) {
        let (saved, level) = (seal(self.unsealed()), self.energy());
        let Script { calls, answers, .. } = &mut self.script;
        write!(calls, "{} {}", call as u8, arguments.len()).unwrap();
        arguments
            .iter()
            .for_each(|it| write!(calls, " {it}").unwrap());
        let needed = self.run.needed_energy().map_or(-1, |it| it as i64);
        let is_free = self.machine.harvest.is_none()
            && needed >= 0
            && !self.run.is_adrift()
            && self.run.pending().is_none();
        let spare = if is_free { level - needed as u64 } else { 0 };
        write!(answers, "{answer} | {level} {needed} {spare} ").unwrap();
        saved
            .iter()
            .for_each(|it| write!(answers, "{it:02x}").unwrap());
        calls.push('\n');
        answers.push('\n');
    }

    fn describe(&self, fault: RunFault) -> String {
        let signature = &self.machine.signature;
        let hex = |name: &str| {
            name.bytes()
                .map(|it| format!("{it:02x}"))
                .collect::<String>()
        };
        match fault {
            RunFault::Breach(Breach::Range(id)) => {
                format!("inputs {}", hex(&signature.inputs[id.index()].name))
            }
            RunFault::Breach(Breach::Assumption(id)) => {
                format!("inputs {}", hex(&signature.goals[id.index()].name))
            }
            RunFault::TooLow { .. } => "too low".into(),
            RunFault::OutOfTurn => "inputs ".into(),
            RunFault::NotWinning => "not winning".into(),
            fault => panic!("{fault}"),
        }
    }

    /// A value of `ty`, or now and then one that only its storage holds.
    fn value(&mut self, ty: Type) -> i64 {
        let (low, high) = self.machine.signature.range(ty).into_inner();
        let (_, least, most) = storage(low, high);
        match (ty, self.rng.u8(..40)) {
            (Type::Int { .. }, 0) => low.saturating_sub(1).max(least),
            (Type::Int { .. }, 1) => high.saturating_add(1).min(most),
            (Type::Int { .. }, 2) => [least, most][self.rng.usize(..2)],
            _ => self.rng.i64(low..=high),
        }
    }

    /// A level near the credit or anywhere. The drivers read -1 as the highest one.
    fn level(&mut self) -> i64 {
        let credit = self.run.needed_energy().unwrap_or(0) as i64;
        let anywhere = self.rng.i64(0..=self.machine.gauge.bound as i64 + 2);
        [credit - 1, credit, credit + 1, anywhere, anywhere, -1][self.rng.usize(..6)]
    }

    fn inputs(&mut self) -> Vec<i64> {
        let inputs = self.machine.signature.sensed();
        inputs.iter().map(|input| self.value(input.ty)).collect()
    }

    fn wish(&mut self) -> Choice {
        let actions = &self.machine.signature.actions;
        let at = self.rng.usize(..actions.len());
        let args = actions[at]
            .params
            .iter()
            .map(|it| self.value(it.ty))
            .collect();
        Choice {
            action: ActionId(at as u32),
            args,
            outputs: self
                .machine
                .signature
                .outputs
                .iter()
                .map(|it| self.value(it.ty))
                .collect(),
        }
    }

    fn taken(&mut self, result: Result<Decision, RunFault>) -> String {
        match result {
            Ok(outcome) => {
                self.phase = outcome.phase;
                self.script.steps += 1;
                outcome
                    .choice
                    .numbers()
                    .fold("ok".into(), |text, it| format!("{text} {it}"))
            }
            Err(fault) => self.describe(fault),
        }
    }

    fn step(&mut self) {
        let inputs = self.inputs();
        let result = self.run.step(&inputs);
        let answer = self.taken(result);
        self.record(Call::Step, &inputs, &answer);
    }

    fn observe(&mut self) {
        let number = self
            .run
            .pending()
            .map_or(0, |(_, choice)| choice.action.0 + 1);
        self.record(Call::Pending, &[], &format!("ok {number}"));
        let outcomes = Vec::from_iter(
            self.machine
                .signature
                .outcomes()
                .iter()
                .map(|it| self.value(it.ty)),
        );
        if self.machine.fallback.is_some() && self.rng.u8(..4) == 0 {
            self.observe_anyway(&outcomes);
        } else {
            self.observe_just(&outcomes);
        }
    }

    fn observe_anyway(&mut self, outcomes: &[i64]) -> bool {
        let stands = self.run.observe_anyway(outcomes).unwrap();
        self.record(
            Call::ObserveAnyway,
            outcomes,
            &format!("ok {}", u8::from(stands)),
        );
        stands
    }

    fn observe_just(&mut self, outcomes: &[i64]) {
        let answer = self
            .run
            .observe(outcomes)
            .map_or_else(|it| self.describe(it), |()| "ok".into());
        self.record(Call::Observe, outcomes, &answer);
    }

    fn step_with(&mut self, inputs: &[i64], wish: &Choice) {
        let result = self.run.step_with(inputs, Some(wish));
        let answer = self.taken(result);
        self.record(Call::StepWith, &wishing(inputs, wish), &answer);
    }

    fn visit_every_state(&mut self) {
        let signature = &self.machine.signature;
        let pairs = points(signature.input_bounds())
            .flat_map(|it| signature.choices().map(move |wish| (it.clone(), wish)));
        let pairs: Vec<_> = pairs.take(MOST_TRIED + 1).collect();
        let (mut pending, mut seen, mut tried) = (vec![Run::new(self.machine)], HashSet::new(), 0);
        while let Some(run) = pending.pop() {
            tried += pairs.len();
            if tried > MOST_TRIED {
                return;
            }
            for (inputs, wish) in &pairs {
                self.run = run.clone();
                self.restore_own();
                let (sensed, outcomes) = inputs.split_at(signature.sensed().len());
                self.step_with(sensed, wish);
                if self.run.pending().is_some() {
                    self.observe_just(outcomes);
                }
                let is_new = self.run.pending().is_none() && seen.insert(self.run.clone());
                pending.extend(is_new.then(|| self.run.clone()));
            }
        }
        self.script.is_exhaustive = true;
    }

    fn permits(&mut self) {
        let (inputs, wish) = (self.inputs(), self.wish());
        let answer = format!("ok {}", u8::from(self.run.permits(&inputs, &wish)));
        self.record(Call::Permits, &wishing(&inputs, &wish), &answer);
    }

    fn step_anyway(&mut self) {
        let inputs = self.inputs();
        self.step_anyway_with(&inputs);
    }

    fn step_anyway_with(&mut self, inputs: &[i64]) -> (Choice, bool) {
        let out_of_turn = self.run.pending().map(|_| self.phase);
        let (mut outcome, stands) = self.run.step_anyway(inputs).unwrap();
        outcome.phase = out_of_turn.unwrap_or(outcome.phase);
        let answer = format!("{} {}", self.taken(Ok(outcome.clone())), u8::from(stands));
        self.record(Call::StepAnyway, inputs, &answer);
        (outcome.choice, stands)
    }

    fn restore_own(&mut self) {
        let bytes = Vec::from_iter(seal(self.unsealed()).into_iter().map(i64::from));
        if self.run.is_adrift() {
            self.phase = Phase::GoodForEnergy;
        }
        self.record(Call::Restore, &bytes, "ok");
    }

    fn sync_energy(&mut self) {
        let level = self.level();
        let answer = self
            .run
            .sync_energy(level as u64)
            .map_or_else(|it| self.describe(it), |()| "ok".into());
        self.record(Call::SyncEnergy, &[level], &answer);
    }

    fn with_energy(&mut self) {
        let level = self.level();
        let result = Run::resume(self.machine, &[], level as u64);
        self.restart(Call::WithEnergy, &[level], result);
    }

    fn resume(&mut self) {
        let mut arguments = vec![self.level()];
        for (index, variable) in self.machine.signature.variables.iter().enumerate() {
            let changed = self.value(variable.ty);
            arguments.push(if self.rng.bool() {
                changed
            } else {
                self.run.values()[index]
            });
        }
        let result = Run::resume(self.machine, &arguments[1..], arguments[0] as u64);
        self.restart(Call::Resume, &arguments, result);
    }

    fn restart(&mut self, call: Call, arguments: &[i64], result: Result<Run<'m>, RunFault>) {
        let answer = match result {
            Ok(run) => {
                (self.run, self.phase) = (run, Phase::GoodForEnergy);
                "ok".into()
            }
            Err(fault) => self.describe(fault),
        };
        self.record(call, arguments, &answer);
    }

    fn restore(&mut self) {
        // Where a harvest's saved level is 0, the counter's part below the shortfall is not kept.
        if self.run.is_adrift() && self.energy() != self.run.level() && self.energy() == 0 {
            return;
        }
        let mut body = self.unsealed();
        let resealed = |at: usize, mut body: Vec<u8>| {
            body[at] ^= 4;
            seal(body)
        };
        let (is_rough, counts) = (self.machine.gauge.is_rough, self.machine.saving.slots.len());
        let (bytes, answer) = match self.rng.u8(..10) {
            0 => (resealed(0, body), "unknown format"),
            1 => (resealed(self.rng.usize(1..5), body), "foreign"),
            2 => (resealed(5, body), "damaged"),
            3 => (
                seal(body[..self.rng.usize(..body.len())].to_vec()),
                "damaged",
            ),
            4 => (seal([body, vec![0]].concat()), "damaged"),
            5 => {
                let mut bytes = seal(body);
                *self.rng.choice(&mut bytes).unwrap() ^= 1 << self.rng.u8(..8);
                (bytes, "damaged")
            }
            6 if self.run.credit() > Some(self.run.level() - self.energy())
                && !self.run.is_adrift()
                && !is_rough =>
            {
                body[6..14].fill(0);
                (seal(body), "too low")
            }
            // From firmware with other costs, whose winning region is another.
            7 if !self.run.is_adrift()
                && (self.machine.harvest.is_none() || self.run.credit() > Some(self.energy())) =>
            {
                let answer = match self.run.credit() {
                    _ if !self.machine.judges_any_values() => "foreign",
                    credit if credit > Some(self.energy()) => "too low",
                    _ => "ok",
                };
                (resealed(self.rng.usize(14..18), body), answer)
            }
            // From firmware with another number of counts, which then start from 0.
            8 if body.ends_with(&vec![0; 4 * counts]) => {
                let others = (counts + self.rng.usize(1..counts + 3)) % (counts + 3);
                body.truncate(body.len() - 4 * counts - 1);
                body.push(others as u8);
                body.resize(body.len() + 4 * others, 1);
                (seal(body), "ok")
            }
            _ => (seal(body), "ok"),
        };
        if self.run.is_adrift() && answer == "ok" {
            self.phase = Phase::GoodForEnergy;
        }
        let bytes = Vec::from_iter(bytes.into_iter().map(i64::from));
        if self.rng.bool() {
            return self.record(Call::Restore, &bytes, answer);
        }
        let slot = self.padded(bytes);
        self.record(Call::Migrate, &slot, answer);
        let blank = vec![[0, 0xff][self.rng.usize(..2)]; self.rng.usize(..40)];
        self.record(Call::Migrate, &blank, "damaged");
    }

    /// A slot with nothing after the `bytes`, or zeros, erased flash, noise or an earlier state.
    fn padded(&mut self, mut bytes: Vec<i64>) -> Vec<i64> {
        let kind = self.rng.usize(..4);
        for at in 0..self.rng.usize(..40).saturating_sub(8) {
            bytes.push([0, 0xff, self.rng.i64(0..=0xff), bytes[at]][kind]);
        }
        bytes
    }

    /// Opens the present position as format 1 would hold it.
    fn migrate(&mut self) {
        let format_1 = self.machine.saving.format_1.unwrap();
        let level = self.run.level().min(format_1.bound);
        let mut body = vec![1];
        body.extend(format_1.fingerprint.to_le_bytes());
        body.push(0);
        body.extend(&level.to_le_bytes()[..storage(0, format_1.bound as i64).0]);
        body.extend(self.position());
        let bytes = Vec::from_iter(seal(body).into_iter().map(i64::from));
        self.record(Call::Restore, &bytes, "unknown format");
        let bytes = self.padded(bytes);
        let position = &self.run.values()[..self.machine.position_width()];
        match Run::resume(self.machine, position, level) {
            Ok(run) => self.restart(Call::Migrate, &bytes, Ok(run)),
            // Rough credits take format 1 at its word, and no controller saved a state that loses.
            Err(_) if self.machine.gauge.is_rough => {}
            Err(_) => self.record(Call::Migrate, &bytes, "damaged"),
        }
    }
}
