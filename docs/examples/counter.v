// A counter that steps by any amount, with an enable and an asynchronous reset.
module counter #(parameter WIDTH = 8) (
  input clk,
  input reset_n,
  input enable,
  input [WIDTH-1:0] step,
  output reg [WIDTH-1:0] count
);
  always @(posedge clk or negedge reset_n)
    if (!reset_n) count <= 0;
    else if (enable) count <= count + step;
endmodule
