// Package errkind gives errors a kind that errors.Is can test, and leaves their text as it is.
// Package nmfkit exports the kinds, and documents them.
package errkind

import (
	"errors"
	"fmt"
	"slices"
)

// The kinds.
var (
	Data        = errors.New("nmfkit: invalid data")
	Negative    = errors.New("nmfkit: negative cells")
	Mismatch    = errors.New("nmfkit: names or shapes do not match")
	Setting     = errors.New("nmfkit: invalid setting")
	Unsupported = errors.ErrUnsupported
	NeedsData   = errors.New("nmfkit: the model does not hold its data")
	Memory      = errors.New("nmfkit: not enough memory")
	Format      = errors.New("nmfkit: unreadable file")
	Numerical   = errors.New("nmfkit: numerical failure")
)

var all = []error{Data, Negative, Mismatch, Setting, Unsupported, NeedsData, Memory, Format, Numerical}

type withKind struct {
	error
	kind error
}

func (e *withKind) Unwrap() error        { return e.error }
func (e *withKind) Is(target error) bool { return target == e.kind }

// Errorf is fmt.Errorf for an error of that kind.
func Errorf(kind error, format string, args ...any) error {
	return &withKind{fmt.Errorf(format, args...), kind}
}

// Default gives err that kind, unless it is nil or has a kind already.
func Default(kind, err error) error {
	if err == nil || indexOfKind(err) >= 0 {
		return err
	}
	return &withKind{err, kind}
}

func indexOfKind(err error) int {
	return slices.IndexFunc(all, func(kind error) bool { return errors.Is(err, kind) })
}

// Encode returns the kind and the text of an error, for another process of the same program.
func Encode(err error) string { return string(rune(indexOfKind(err)+1)) + err.Error() }

// Decode returns an error with the kind and the text that Encode was given.
func Decode(encoded string) error {
	if encoded == "" {
		return errors.New("the error of another process was lost")
	}
	err, index := errors.New(encoded[1:]), int(encoded[0])-1
	if index < 0 || index >= len(all) {
		return err
	}
	return &withKind{err, all[index]}
}
