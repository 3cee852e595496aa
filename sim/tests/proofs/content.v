// What one lane's chip hears, held to the requests, and what it answers, held to the responses.
module content (
    input clock, valid, waiting, ready, fresh, held, fair, forgiven, idle,
    input [1:0] kind, input chosen, follows, input [7:0] code, input [5:0] address,
    input [3:0] nibble, mask, response, input response_valid, standing,
    input cs, wr, out, drive, was_drive, wr_falls, wr_rises, rd_falls, rd_rises,
    input [1:0] pulses, input settled, answer, noise, output in
);
  localparam COMMAND = 0, WRITE = 1, READ = 2, MODIFY = 3;

  // The chip answers each RD pulse with any bit.
  reg driven = 0;
  reg [3:0] answered = 0, was_response = 0;
  wire [3:0] slot = 4'd1 << pulses;
  assign in = settled ? driven : noise;
  always @(posedge clock) begin
    if (rd_falls) driven <= answer;
    if (rd_rises) answered <= answered & ~slot | {4{driven}} & slot;
    was_response <= response;
  end
  `RULE(response_bits, !(fair && response_valid) || response == answered)
  `RULE(response_stays, !standing || response == was_response)

  // A false `follows` is as unfair as a changed request, if there is a transaction to join.
  reg truthful = 1, was_chosen = 0;
  wire lies = fresh && follows && !idle && chosen != was_chosen;
  wire judged = fair && truthful;
  always @(posedge clock) begin
    if (valid) was_chosen <= chosen;
    truthful <= forgiven || truthful && !lies;
  end

  // A bit begins as its clock falls or, for the first of a read, as DATA is released.
  reg turning = 0;
  wire turns = was_drive && !drive && wr;
  wire begins = !cs && (wr_falls || turns || rd_falls && !turning);
  always @(posedge clock) turning <= !cs && (turns || turning && !rd_falls);

  // The datasheet's diagrams. `at` counts a transaction's bits, and goes back for each that joins.
  //   at       0 1 2   3 ... 8   9 ... 12    13 ... 16
  //   command  1 0 0   C7 ... C0 and 0, to 11
  //   write    1 0 1   A5 .. A0  D0 .. D3
  //   read     1 1 0   A5 .. A0  RD x 4
  //   modify   1 0 1   A5 .. A0  RD x 4      D0 .. D3
  reg [4:0] at = 0;
  reg [1:0] open_kind = 0;
  wire [3:0] merged = nibble & mask | answered & ~mask;
  wire [16:0] bits = kind == COMMAND ? {3'b100, code, 6'b0}
      : {kind == READ ? 3'b110 : 3'b101, address, nibble[0], nibble[1], nibble[2], nibble[3],
         merged[0], merged[1], merged[2], merged[3]};
  wire [16:0] to_come = bits << at;
  wire is_read = open_kind >= READ && at >= 9 && at <= 12;
  wire is_last = at == (open_kind == COMMAND ? 11 : open_kind == MODIFY ? 16 : 12);

  // The request on offer may send the next bit if that is the first, if it sent the one before, or
  // if it joins the request that was accepted last. The bit shows on the pins two cycles later.
  reg sending = 0, joinable = 0, joined = 0, was_held = 0;
  wire joins = fresh && joinable && follows && kind == open_kind;
  wire may_send = valid && chosen && (at == 0 || held && sending || joins);
  reg [3:0] could_send = 0;
  reg [1:0] due = 0;
  reg was_out = 1;
  always @(posedge clock) begin
    if (cs) at <= 0;
    else if (begins) at <= !is_last ? at + 1 : open_kind == COMMAND ? 3 : 9;
    if (may_send) open_kind <= kind;
    sending <= !cs && !ready && (joins || held && (sending || begins && was_held));
    joinable <= !cs && (valid ? ready : joinable);
    joined <= !cs && (joins || held && joined);
    could_send <= {could_send, may_send && !ready};
    due <= {due, to_come[16]};
    {was_held, was_out} <= {held, out};
  end

  wire sent = judged && begins;
  wire wrong = sent && could_send[1] && wr_falls && !is_read && out != due[1];
  wire finishes = begins && is_last && held && sending;
  `RULE(only_requested, !sent || could_send[1])
  `RULE(direction, !sent || is_read != wr_falls && !turning)
  `RULE(id_bits, !(wrong && at < 3))
  `RULE(code_bits, !(wrong && at >= 3 && open_kind == COMMAND))
  `RULE(address_bits, !(wrong && at >= 3 && at < 9 && open_kind != COMMAND))
  `RULE(nibble_bits, !(wrong && at >= 9 && open_kind == WRITE))
  `RULE(masked_bits, !(wrong && at >= 9 && open_kind == MODIFY))
  `RULE(bit_stays, wr_falls || wr && !wr_rises || out == was_out)
  `RULE(ready_when_sent, !(judged && (fresh || held)) || ready == (chosen ? finishes : ready && cs))
  // Withdrawal. A request is carried out if its last bit begins, which needs `valid` two cycles
    // before. `ready` pulses exactly if `valid` was also high one cycle before.
    reg was_waiting = 0;
    always @(posedge clock) was_waiting <= waiting;
    wire carried_out = sent && is_last;
    `RULE(withdrawn_in_time, !carried_out || was_waiting)
    `RULE(ready_if_carried_out, !(judged && was_chosen) || ready == (carried_out && waiting))
    // A request needs four cycles to join, and from then on its transaction is not broken off.
  `RULE(stays_open, !(judged && cs && sending && &could_send))

  wire accepted = judged && valid && ready && !cs;
  reg withdrew = 0, misbehaved = 0;
  always @(posedge clock) begin
    withdrew <= !idle && (withdrew || sending && !valid);
    misbehaved <= misbehaved || !fair;
  end
  `COVER(command_joins, accepted && joined && kind == COMMAND)
  `COVER(write_joins, accepted && joined && kind == WRITE)
  `COVER(read_joins, accepted && joined && kind == READ)
  `COVER(modify_joins, accepted && joined && kind == MODIFY)
  `COVER(left_out, judged && valid && ready && !chosen)
  `COVER(responds, judged && response_valid && response == 4'b0110)
  `COVER(after_a_withdrawal, accepted && withdrew && kind == MODIFY)
  `COVER(withdrawn_too_late, carried_out && !ready)
    `COVER(after_tampering, accepted && misbehaved)
endmodule
