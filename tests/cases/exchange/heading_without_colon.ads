# hscc check THIS. Expected: read, or an error at line 2, which lacks its colon.
State size (State set will be (0,1....,size-1))
2

Marker States:
0

Vocal States:

Transitions:
0 1 1
1 2 0
