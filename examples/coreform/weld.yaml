# A torch that makes three passes. The solver itself does not read YAML.
#   deckfn eval examples/coreform/weld.yaml torch --at x=0:40:9,y=0,z=0,t=4
functions:
  - label: preheat
    piecewise_linear:
      abscissa: [0, 60]
      ordinate: [20, 150]
  - label: torch
    custom_julia:
      return_type: scalar
      julia_function:
        function_name: flux
        function_body: |
          using LinearAlgebra

          const passes = [
              (start = 0.0, from = [0, 0, 0], to = [40, 0, 0]),
              (start = 10.0, from = [40, 3, 0], to = [0, 3, 0]),
              (start = 20.0, from = [0, 6, 0], to = [40, 6, 0]),
          ]

          spot(offset; power = 900, σ = 2.5) = power / (2π * σ^2) * exp(-(offset ⋅ offset) / 2σ^2)

          function flux(point, t)
              for pass in passes
                  s = (t - pass.start) / 8
                  0 <= s <= 1 || continue
                  return spot(point - (pass.from + s * (pass.to - pass.from)))
              end
              return 0.0
          end
