// The Wishbone core under any master at all, even one that breaks the bus's rules.
module wishbone_rules (
    input clock, reset, cyc, stb, we, input [3:0] sel, input [10:0] adr, input [31:0] dat_w,
    input [`LANES-1:0] irq_n
);
  wire ack;
  wire [31:0] dat_r;
  lcd lcd (
      .clock(clock), .reset(reset), .wb_cyc(cyc), .wb_stb(stb), .wb_we(we), .wb_sel(sel),
      .wb_adr(adr), .wb_dat_w(dat_w), .wb_dat_r(dat_r), .wb_ack(ack), .lcd_irq_n(irq_n)
  );

  wire request = cyc && stb;
  reg waiting = 0, was_reset = 0, was_we = 0, obeyed = 1;
  reg [10:0] was_adr = 0;
  always @(posedge clock) begin
    waiting <= request && !ack && !reset;
    {was_reset, was_we, was_adr} <= {reset, we, adr};
    obeyed <= obeys;
  end

  `RULE(ack_needs_request, !ack || request)
  `RULE(answered_in_second_cycle, !(waiting && request) || ack)
  `RULE(one_ack_for_each_access, !ack || waiting)
  `RULE(silent_after_reset, !(was_reset && ack))

  // The rest holds for as long as the master keeps each access steady.
  wire obeys = obeyed && (!(waiting && request) || (we == was_we && adr == was_adr));
  wire read = obeys && ack && !we;
  reg [3:0] nibble = 0;
  always @(posedge clock) if (ack && we && sel[0] && adr == `WORD) nibble <= dat_w[3:0];
  wire exists = adr < 64 * `LANES && adr[5:0] < `NIBBLES || adr == 1024 || adr == 1026;

  `RULE(reads_what_was_written, !(read && adr == `WORD) || dat_r == nibble)
  `RULE(other_words_read_zero, !(read && !exists) || dat_r == 0)
endmodule
