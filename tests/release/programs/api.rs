// Names every type, constant and call of release 140b951's generated Rust, with its exact type.
// Patterns and literals are complete, so a new field or variant does not compile.

use std::fmt::Debug;
use std::hash::Hash;

use heater::{Action, Controller, Fault, Gear, Inputs, Phase, State};
use joulesmith_runtime as runtime;

mod arbiter;
mod crossing;
mod heater;
mod names;
mod pump;
mod wide {
    include!("wide.rs");
}

const CALM: Inputs = Inputs { sun: 2u8, cold: false, wanted: Gear::High };
const NEW: Controller = Controller::new();
const _: (Phase, State) = (NEW.phase(), NEW.state());

// `PartialOrd` comes from the option `derive`.
fn is_value<T: Copy + Debug + Eq + Hash + PartialOrd + Send + Sync>() {}
fn is_controller<T: Clone + Debug + Default + Eq + Hash + Send + Sync + runtime::Reflect>() {}
fn is_error<T: Copy + Eq + Hash + std::error::Error>() {}

fn signatures() {
    let _: fn() -> Controller = Controller::new;
    let _: fn(u64) -> Result<Controller, Fault> = Controller::with_energy;
    let _: fn(&mut Controller, Inputs) -> Result<Action, Fault> = Controller::step;
    let _: fn(&Controller) -> u64 = Controller::energy;
    let _: fn(&Controller) -> runtime::Phase = Controller::phase;
    let _: fn(&Controller) -> State = Controller::state;
    let _: fn(&mut Controller, u64) -> Result<(), runtime::Fault> = Controller::sync_energy;
    let _: fn(State, u64) -> Result<Controller, Fault> = Controller::resume;
    let _: fn(&Controller) -> [u8; heater::SAVED_LEN] = Controller::save;
    let _: fn(&[u8]) -> Result<Controller, Fault> = Controller::restore;
    let _ = [is_value::<Inputs>, is_value::<Action>, is_value::<State>, is_value::<Gear>];
    let _ = [is_controller::<Controller>, is_error::<Fault>];
}

fn constants() {
    assert_eq!([heater::CAPACITY, pump::CAPACITY], [Some(30u64), None]);
    let levels: [u64; 3] = [heater::MAX_LEVEL, heater::LEAST_INITIAL_LEVEL, heater::INITIAL_LEVEL];
    assert_eq!(levels, [30, 2, 20]);
    let fingerprint: u32 = heater::FINGERPRINT;
    assert_eq!(fingerprint, <Controller as runtime::Controller>::FINGERPRINT);
    assert_ne!(fingerprint, pump::FINGERPRINT);
}

fn calls() -> Result<(), Fault> {
    let mut controller = Controller::default();
    assert_eq!((controller.energy(), controller.phase()), (20, Phase::GoodForEnergy));
    assert_eq!(controller.state(), State { warmth: -1i8, setting: Gear::Low });
    let level = match controller.step(CALM)? {
        Action::Idle => 24,
        Action::Heat { power } => 24 - u64::from(u8::min(power, 2)),
    };
    assert_eq!(controller.energy(), level);
    assert!(matches!(controller.phase(), Phase::GoodForEnergy | Phase::Attractor));
    assert!(matches!(controller.state().setting, Gear::Low | Gear::High));
    controller.sync_energy(1000)?;
    assert_eq!(controller.energy(), heater::MAX_LEVEL);
    assert_eq!(Controller::restore(&controller.save())?, controller);
    assert_eq!(Controller::resume(NEW.state(), 9)?, Controller::with_energy(9)?);
    Ok(())
}

fn faults() {
    let mut controller = NEW;
    let mut step = |inputs| controller.step(inputs).unwrap_err();
    assert_eq!(step(Inputs { sun: 3, ..CALM }), Fault::InputOutOfRange("sun"));
    assert_eq!(step(Inputs { cold: true, ..CALM }), Fault::AssumptionBroken("sun is warm"));
    assert_eq!(controller.sync_energy(1), Err(Fault::NotEnoughEnergy { needed: 2u64 }));
    assert_eq!(controller, NEW);
    let outside = State { warmth: 4, ..NEW.state() };
    assert_eq!(Controller::resume(outside, 30), Err(Fault::NotWinning));
    assert_eq!(Controller::restore(&NEW.save()[1..]), Err(Fault::SaveDamaged));
    assert_eq!(Controller::restore(&pump::Controller::new().save()), Err(Fault::SaveForeign));
    // The format 255, and its CRC.
    assert_eq!(Controller::restore(&[255, 0, 0, 0, 255]), Err(Fault::SaveUnknownFormat));
}

fn traits<C>(mut controller: C) -> Result<(), Fault>
where
    C: runtime::Reflect<Inputs = Inputs, Action = Action, State = State>,
{
    assert_eq!((C::NAME, C::inputs_from(&[2, 0, 1])), ("heater", Some(CALM)));
    let mut numbers = Vec::<i64>::new();
    C::write_inputs(CALM, &mut |number| numbers.push(number));
    C::write_action(Action::Heat { power: 2 }, &mut |number| numbers.push(number));
    C::write_state(controller.state(), &mut |number| numbers.push(number));
    assert_eq!(numbers, [2, 0, 1, 1, 2, -1, 0]);
    controller.sync_energy(25)?;
    assert_eq!((controller.energy(), controller.phase()), (25u64, Phase::GoodForEnergy));
    controller.step(CALM).map(drop)
}

fn other_specs() -> Result<(), Fault> {
    let mut controller = wide::Controller::new();
    let wide::State { byte, half, word, low_byte, low_half, low_word, long } = controller.state();
    assert_eq!((byte, half, word), (u8::MAX, u16::MAX, u32::MAX));
    assert_eq!((low_byte, low_half, low_word), (i8::MIN, i16::MIN, i32::MIN));
    assert_eq!(long, -5_000_000_000i64);
    controller.step(wide::Inputs { tiny: i8::MIN, short: i16::MIN })?;

    let inputs = names::Inputs { r#type: false, self_: false, int: false, été: names::StateKind::Off };
    let mut controller = names::Controller::new();
    assert_eq!(controller.state(), names::State {});
    match controller.step(inputs)? {
        names::Action::Stay => {}
        names::Action::GoOn => panic!("it is not allowed"),
    }

    let mut controller = crossing::Controller::resume(crossing::State { state: crossing::Node::Road }, 12)?;
    let mut step = |edge| controller.step(crossing::Inputs { edge });
    assert_eq!(step(crossing::Edge::Detour)?, crossing::Action::EnvironmentMoved);
    assert_eq!(step(crossing::Edge::ControllerTurn)?, crossing::Action::Home);

    let mut controller = arbiter::Controller::new();
    let arbiter::Action::Output { grant } = controller.step(arbiter::Inputs { request: true })?;
    assert_eq!(controller.state(), arbiter::State { state: u8::from(!grant) });
    Ok(())
}

fn main() -> Result<(), Fault> {
    signatures();
    constants();
    calls()?;
    faults();
    traits(NEW)?;
    other_specs()
}
