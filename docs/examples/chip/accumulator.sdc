create_clock -name clk -period 2.5 [get_ports clk]
set_input_delay -clock clk 0.2 [all_inputs -no_clocks]
set_output_delay -clock clk 0.2 [all_outputs]
