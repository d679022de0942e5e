const radius = 1.0
const tension = 10.0

"Kirsch's stress around a hole in a wide plate, as xx, yy, zz, yz, xz, xy."
function hole_stress(point, t)
    x, y = point
    θ = atan(y, x)
    q = radius^2 / (x^2 + y^2)
    σxx = 1 - q * (1.5cos(2θ) + cos(4θ)) + 1.5q^2 * cos(4θ)
    σyy = -q * (0.5cos(2θ) - cos(4θ)) - 1.5q^2 * cos(4θ)
    σxy = -q * (0.5sin(2θ) + sin(4θ)) + 1.5q^2 * sin(4θ)
    return tension * t * [σxx, σyy, 0, 0, 0, σxy]
end
