warm_up(temperature, t) = 300 + (temperature - 300) * clamp(t / 10, 0, 1)
