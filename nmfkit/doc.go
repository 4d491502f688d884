// Package nmfkit factors a non-negative matrix, X ≈ W·H, and tells how many components it
// has, what they are, and how far to believe that. Start at [New].
//
// # Which method runs
//
// With neither Rank nor Method, a fit estimates the rank and runs [Unmix], which looks for
// the true components. With Rank alone it runs [HALS], which finds the least error.
// [Model.Uncertainty] says how far the components of either may be from the truth.
//
// # Conventions
//
// Rows are samples and columns are features. Row j of H is component j, and W says
// how much of it each sample has. Components come in order of their share of the
// fit. Rows of H sum to 1, with the scale in W, unless the method's constraint or a
// fixed component sets the scale.
//
// Input is never changed, and sparse input is never made dense. Whatever is chosen
// automatically is free of the data's scale. On one machine, the same input and
// seed give the same bits at any number of threads.
//
// # The objective
//
// With the default loss, a fit minimizes over W, H ≥ 0
//
//	½·Σ weight·(X − WH)²
//	  + for each factor: l1·Σ entries + ½·l2·Σ entries² + γ·Σ_{j<l} ⟨component j, component l⟩
//
// where a cell's weight is the product of its own, its row's and its column's. Under
// another [Loss], its divergence takes the place of ½(X − WH)². Penalties are in the
// data's units, with no factor of the number of rows or columns. So for the same
// components from c·X, multiply l1 by c^1.5, and l2 and γ by c. With each sample
// repeated r times, keep the penalties on W and multiply those on H by r.
//
// # Missing and negative cells
//
// NaN is a missing cell: it is left out of the loss, and [Model.Reconstruction] fills
// it. Inf is an error. Under the Frobenius loss, negative cells that hold under 5% of
// the energy are fitted as they are; otherwise see [Builder.ClipNegatives].
//
// # Errors and warnings
//
// A setting that a method cannot honour is an error, never ignored. [errors.Is] tells the
// kinds of error apart: see [ErrData] and those beside it. What deserves a second look is in
// [Model.Warnings], and [Model.HasWarning] tests for a kind of warning.
//
// # Compatibility
//
// A program that works with one release works with every later one, and a saved model
// opens in all of them. Structs may gain fields, so name the fields in a literal. A
// better solver may change a fit's digits, and the wording of a message may change.
package nmfkit
