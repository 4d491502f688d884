// Package frame decides which columns and rows of a table are data.
package frame

// Options names the options that apply to every table.
var Options []string
