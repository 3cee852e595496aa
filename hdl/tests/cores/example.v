// Runs an example's module top for 159 ms at 100 kHz, and records its bus.
`timescale 1us / 1us
module example;
  reg clock = 0;
  always #5 clock = !clock;
  wire CS, WR, DATA;
  top fpga (.clock(clock), .lcd_cs_n(CS), .lcd_wr_n(WR), .lcd_data(DATA));
`ifdef CLOCK_HZ
  defparam fpga.CLOCK_HZ = `CLOCK_HZ;
`endif

  initial begin
    $dumpfile("example.vcd");
    $dumpvars(1, CS, WR, DATA);
    #159000 $finish;
  end
endmodule
