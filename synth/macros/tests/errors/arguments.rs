joulesmith_macros::synthesize!(device.yaml);
joulesmith_macros::synthesize!("absent.yaml");
joulesmith_macros::synthesize!("absent.yaml", capcity = 3);
joulesmith_macros::synthesize!("absent.yaml", capacity = large);
joulesmith_macros::synthesize!("absent.yaml", initial = 1, initial = 2);

fn main() {}
