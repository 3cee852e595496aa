// The exported master between a sender that may do anything and a chip on every lane.
// Here are the rules that concern all lanes; timing.v and content.v hold each lane's.
// The limits are macros, in cycles. Time is measured as timer.v explains.
module rules (
    input clock, offers, input [7:0] withdraws, tampers,
    input [20 + 5 * `LANES:0] anything, input [`LANES - 1:0] answers, noise
);
  // Tapped from inside the master.
  wire start, done, ending;
  wire [31:0] cycles;
  wire [11:0] given_wr_half, given_rd_half;
  wire [31:0] wr_half = `RUN_TIME ? given_wr_half : `WR_HALF;
  wire [31:0] rd_half = `RUN_TIME ? given_rd_half : `RD_HALF;

  // The sender can make every sequence of inputs. It takes eight ones to break the handshake only
  // so that random simulation, which finds most faults first, sees requests through.
  wire ready, follows;
  wire [1:0] kind;
  wire [7:0] code;
  wire [5:0] address;
  wire [3:0] mask;
  wire [`LANES - 1:0] lanes;
  wire [4 * `LANES - 1:0] nibbles;
  reg waiting = 0;
  reg [20 + 5 * `LANES:0] was_request = 0;
  wire valid = waiting ? !(&withdraws) : offers;
  wire fresh = valid && !waiting;
  wire held = valid && waiting && !(&tampers);
  wire [20 + 5 * `LANES:0] request = held ? was_request : anything;
  assign {kind, follows, code, address, mask, lanes, nibbles} = request;
  always @(posedge clock) {waiting, was_request} <= {valid && !ready, request};

  wire response_valid, idle, wr, rd, drive;
  wire [`LANES - 1:0] cs, out, in;
  wire [4 * `LANES - 1:0] response;
  master master (
      .clock(clock), .valid(valid), .ready(ready), .kind(kind), .lanes(lanes), .follows(follows),
      .code(code), .address(address), .nibbles(nibbles), .mask(mask), .response(response),
      .response_valid(response_valid), .idle(idle), .lcd_cs_n(cs), .lcd_wr_n(wr), .lcd_rd_n(rd),
      .lcd_data_out(out), .lcd_data_enable(drive), .lcd_data_in(in)
  );

  reg was_wr = 1, was_rd = 1, was_drive = 0, was_idle = 1;
  always @(posedge clock) {was_wr, was_rd, was_drive, was_idle} <= {wr, rd, drive, idle};
  wire wr_falls = was_wr && !wr, wr_rises = !was_wr && wr;
  wire rd_falls = was_rd && !rd, rd_rises = !was_rd && rd;

  // A withdrawal is fair. Changing a request while it is on offer is not, and is forgiven when the
  // master has been idle for two cycles.
  reg fair = 1;
  wire forgiven = idle && was_idle;
  always @(posedge clock) fair <= forgiven || fair && (held || fresh || !valid);

  // WR and RD.
  wire wr_rested, rd_rested;
  stopwatch wr_phase (.limit(wr_half), .mark(wr != was_wr), .passed(wr_rested), `TIME);
  stopwatch rd_phase (.limit(rd_half), .mark(rd != was_rd), .passed(rd_rested), `TIME);
  wire ticks = wr != was_wr || rd != was_rd;
  `RULE(one_clock, (wr || rd) && (wr == was_wr || rd == was_rd))
  `RULE(wr_width, !ticks || wr_rested)
  `RULE(rd_width, !ticks || rd_rested)

  // A chip's bit is noise until the last two cycles of an RD period. By then it must be valid: the
  // period's two waits, less those cycles, last DATA_VALID or more if each is as long as `half`.
  wire [31:0] half = `RUN_TIME ? rd_half : (`DATA_VALID + 3) / 2;
  wire first_half, second_half;
  stopwatch access (.limit(half), .mark(rd_falls), .passed(first_half), .long(second_half), `TIME);
  reg pulsed = 0, period_ended = 0;
  wire after_pulse = rd_rises || pulsed;
  wire settled = after_pulse && (ending || done);
  always @(posedge clock) {pulsed, period_ended} <= {after_pulse && !done, after_pulse && done};
  `RULE(data_valid, !(after_pulse && ending) || first_half && second_half)

  // Every fourth RD pulse is owed one response, in a read and in a read-modify-write alike.
  reg [1:0] pulses = 0;
  reg owed = 0, standing = 0;
  always @(posedge clock) begin
    pulses <= wr_falls ? 0 : pulses + rd_rises;
    owed <= fair && (rd_rises && pulses == 3 || owed && !response_valid);
    // A response stands until the next RD period has ended.
    standing <= response_valid || standing && !period_ended;
  end
  wire unanswered;
  deadline #(1) answer (.pending(owed && !response_valid), .late(unanswered), .*);
  `RULE(answered, !unanswered)
  `RULE(asked, !(fair && response_valid) || owed)
    `RULE(idle_after_response, !(idle && owed) || response_valid)

    // `waiting` says that `valid` was high, and `ready` low, in the cycle before.
    `RULE(ready_needs_valid, !ready || waiting)

  // Progress. The longest request has 17 bits of two waits each, and turns DATA round twice.
  wire unaccepted, restless;
  deadline #(45) acceptance (.pending(held), .late(unaccepted), .*);
  deadline #(4) rest (.pending(!valid && !idle), .late(restless), .*);
  `RULE(accepted, !unaccepted)
  `RULE(goes_idle, !restless)
  reg booted = 0;
  always @(posedge clock) if (start) booted <= 1;
  `RULE(waits_bounded, !start || cycles <= wr_half || cycles <= rd_half || cycles <= `CS_HIGH
      || !booted && cycles <= `POWER_UP)

  genvar n;
  for (n = 0; n < `LANES; n = n + 1) begin : lane
    timing timing (.cs(cs[n]), .out(out[n]), .*);
    content content (
        .cs(cs[n]), .out(out[n]), .in(in[n]), .chosen(lanes[n]), .nibble(nibbles[4 * n +: 4]),
        .response(response[4 * n +: 4]), .answer(answers[n]), .noise(noise[n]), .*
    );
  end
endmodule
