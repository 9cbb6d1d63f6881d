use core::hint::black_box;

/// Makes any call, with any arguments, on a controller that could hold anything.
fn drive<C: Subject>() {
    let mut controller = black_box(C::default());
    let out = &mut |number| _ = black_box(number);
    black_box(call(&mut controller, black_box((0, &[], &[])), out));
    black_box((controller.save(), controller.needed_energy(), controller.spare_energy()));
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    unsafe extern "C" {
        /// Defined nowhere.
        safe fn there_is_a_path_to_a_panic() -> !;
    }
    there_is_a_path_to_a_panic()
}
