# Names and texts that pass the width of a line.
name: a_soil_moisture_sensor_with_a_long_name
inputs:
  the_link_to_the_gateway_on_the_far_side_of_the_orchard_is_up: bool
  the_reading_of_the_probe_in_the_deepest_layer_of_the_soil: 0..=5
state:
  how_many_readings_wait_in_the_buffer_until_the_next_upload: {type: 0..=2, init: 0}
actions:
  rest_until_the_next_tick_of_the_slow_clock_and_gather_light: {energy: 2}
  send_everything_that_waits_in_the_buffer_to_the_gateway:
    params: {the_power_of_the_radio_in_steps_of_three_decibels: 1..=2}
    when: the_link_to_the_gateway_on_the_far_side_of_the_orchard_is_up
    energy: -2 * the_power_of_the_radio_in_steps_of_three_decibels
    set:
      how_many_readings_wait_in_the_buffer_until_the_next_upload: the_reading_of_the_probe_in_the_deepest_layer_of_the_soil % 3
assume:
  - infinitely_often: the_link_to_the_gateway_on_the_far_side_of_the_orchard_is_up
  - name: 'The probe is "never" dry, */ says the maker\ - # ``` 1. > été - # ``` 1. > été - # ``` 1. > été - # ``` 1. > été - # ``` 1. > été - # ``` 1. > été - # ``` 1. > été - # ``` 1. > été - # ``` 1. > été and so on'
    always: the_reading_of_the_probe_in_the_deepest_layer_of_the_soil > 0
  - name: unbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbrokenunbroken
    always: the_reading_of_the_probe_in_the_deepest_layer_of_the_soil != 4
guarantee:
  - name: what waits in the buffer is sent to the gateway again and again what waits in the buffer is sent to the gateway again and again what waits in the buffer is sent to the gateway again and again for ever
    infinitely_often: send_everything_that_waits_in_the_buffer_to_the_gateway
