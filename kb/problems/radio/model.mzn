% Give each station a channel, far enough from those of the stations that it disturbs.
include "../../../benchmarks/everyday/draw.mzn";

int: stations;
int: channels;

array[1..stations] of var 1..channels: channel;

constraint forall(s in 2..stations, k in 1..9)(abs(channel[s] - channel[draw(max(1, s - 40)..s - 1, k, s)]) >= draw(1..4, 20 + k, s));

solve satisfy;
