package nmfkit

import "github.com/nmfkit/nmfkit/internal/errkind"

// The kinds of error, for [errors.Is]. Those of the packages datasets and viz have them too. The
// text of an error may change between releases, but not its kind. An error of the system or of a
// context keeps its own identity, such as [io/fs.ErrNotExist] or [context.Canceled].
var (
	// ErrData means that the data or the model is nil or empty, or that its cells cannot be
	// used: one is infinite, say, or all are zero.
	ErrData = errkind.ErrData
	// ErrNegative means that the data has negative cells that the fit cannot take.
	// See [Builder.ClipNegatives].
	ErrNegative = errkind.ErrNegative
	// ErrMismatch means that two things do not line up: shapes differ, or a name, a label or
	// an axis is missing.
	ErrMismatch = errkind.ErrMismatch
	// ErrSetting means that a setting or an argument is out of range, or conflicts with another.
	ErrSetting = errkind.ErrSetting
	// ErrUnsupported means that the method or the model does not take what was asked, though
	// another would. It is [errors.ErrUnsupported].
	ErrUnsupported = errkind.ErrUnsupported
	// ErrNeedsData means that the model does not hold the data that the call needs: it was
	// loaded, or its matrix has been overwritten.
	ErrNeedsData = errkind.ErrNeedsData
	// ErrMemory means that the work would not fit in memory.
	ErrMemory = errkind.ErrMemory
	// ErrFormat means that a file is damaged, ambiguous, or of a format that cannot be read.
	ErrFormat = errkind.ErrFormat
	// ErrNumerical means that the objective stopped being finite.
	ErrNumerical = errkind.ErrNumerical
)
