fn main() {
    joulesmith::synthesize!("sensor_node.yaml");
    joulesmith::synthesize!(
        "sensor_node.yaml",
        name = "clear_sky",
        capacity = 30,
        set(MAX_CLOUDY = 1)
    );
}
