// Counts seconds on a pdc6x1 panel, with the number core. See docs/core.md.
module top #(
    parameter CLOCK_HZ = 100_000_000
) (
    input  clock,
    output lcd_cs_n, lcd_wr_n, lcd_data
);
  reg [26:0] cycles = 0;
  reg [31:0] seconds = 0;
  reg tick = 0;
  always @(posedge clock) begin
    tick <= cycles == CLOCK_HZ - 2;
    cycles <= tick ? 0 : cycles + 1;
    if (tick) seconds <= seconds + 1;
  end

  lcd lcd (
      .clock(clock), .reset(1'b0), .value(seconds), .decimals(3'd0), .overflow(),
      .bar_battery(3'b000), .lcd_cs_n(lcd_cs_n), .lcd_wr_n(lcd_wr_n), .lcd_data(lcd_data)
  );
endmodule
