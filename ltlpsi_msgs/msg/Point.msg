# Metres in the map's frame.
float64 x
float64 y
