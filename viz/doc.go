// Package viz draws data, models and rank reports, in a GoNB notebook or to a file.
//
// [Show] picks the picture that suits what it is given, and [Save] writes the
// same to PNG, SVG, PDF or one HTML page:
//
//	viz.Show(model)
//	err := viz.Save("report.html", viz.Report(model))
//
// For one particular picture, call its helper. Every helper returns a [Chart],
// whose methods return changed copies:
//
//	viz.Show(viz.Components(model).Top(3).Title("The three largest parts"))
//
// A helper takes only what it draws: every choice is an option. Title, Subtitle,
// Size, Columns, Panel and the options that start with X or Y change how a chart
// looks. The others choose what is in it, and each helper names those that it takes.
//
// # Catalogue
//
//   - Data: [Overview], [HeatMap], [Samples], [Scene], [Spectrogram].
//   - Parts, the rows of H: [Components], [Profiles], [Composition], [Shares], [Matches].
//   - Samples, the rows of W: [Amounts], [Abundances], [Activations], [Mixtures], [ClusterHeatMap], [ClusterMap], [Confusion].
//   - Sound: [Waveforms], [Audio].
//   - Fit: [Summary], [Convergence], [Reconstruction], [Residuals], [Scores].
//   - Rank: [Survey], [Consensus], [PenaltyPath].
//   - Plain values: [Line], [Scatter], [Bars], [Table].
//   - Page: [Report], [Grid], [Overlay], [Heading].
//
// A chart is drawn when it is shown or saved. It keeps a copy of plain values,
// but not of a matrix.
//
// # Errors
//
// Helpers return no error. A chart that cannot be drawn says why when it is
// shown, and Save and [Chart.Err] return that reason. It has one of the kinds of
// package nmfkit, such as [nmfkit.ErrMismatch].
//
// # Interactive charts
//
// A chart is a picture. Where scripts run and ECharts loads, an interactive
// form takes its place: hover for values, click the legend, Ctrl+wheel to zoom,
// double-click to reset. NMFKIT_ECHARTS names another address for ECharts, or a
// local copy for saved pages. With NMFKIT_OFFLINE set, nothing names or asks
// the public address.
package viz
