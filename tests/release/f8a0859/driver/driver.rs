fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Answers the calls on standard input.
fn drive<C: Subject>() {
    let mut controller = C::default();
    for line in std::io::stdin().lines() {
        let numbers: Vec<i64> = line
            .unwrap()
            .split(' ')
            .map(|it| it.parse().unwrap())
            .collect();
        let bytes: Vec<u8> = numbers[2..].iter().map(|&number| number as u8).collect();
        let mut done = String::from("ok");
        let out = &mut |number| done += &format!(" {number}");
        let answer = match call(&mut controller, (numbers[0], &numbers[2..], &bytes), out).unwrap()
        {
            Ok(()) => done,
            Err(Fault::InputOutOfRange(name) | Fault::OutcomeOutOfRange(name) | Fault::AssumptionBroken(name)) => {
                format!("inputs {}", hex(name.as_bytes()))
            }
            Err(Fault::NotEnoughEnergy { .. }) => "too low".into(),
            // The C driver prints every later status with its cause, and this has none.
            Err(Fault::OutOfTurn) => "inputs ".into(),
            Err(Fault::NotWinning) => "not winning".into(),
            Err(Fault::SaveUnknownFormat) => "unknown format".into(),
            Err(Fault::SaveForeign) => "foreign".into(),
            Err(Fault::SaveDamaged) => "damaged".into(),
            Err(fault) => fault.to_string(),
        };
        println!(
            "{answer} | {} {} {}",
            controller.energy(),
            controller.needed_energy() as i64,
            hex(controller.save().as_ref())
        );
    }
}
