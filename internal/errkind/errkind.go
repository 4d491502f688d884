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
	ErrData        = errors.New("nmfkit: invalid data")
	ErrNegative    = errors.New("nmfkit: negative cells")
	ErrMismatch    = errors.New("nmfkit: names or shapes do not match")
	ErrSetting     = errors.New("nmfkit: invalid setting")
	ErrUnsupported = errors.ErrUnsupported
	ErrNeedsData   = errors.New("nmfkit: the model does not hold its data")
	ErrMemory      = errors.New("nmfkit: not enough memory")
	ErrFormat      = errors.New("nmfkit: unreadable file")
	ErrNumerical   = errors.New("nmfkit: numerical failure")
)

var all = []error{ErrData, ErrNegative, ErrMismatch, ErrSetting, ErrUnsupported, ErrNeedsData, ErrMemory, ErrFormat, ErrNumerical}

type kindError struct {
	error
	kind error
}

func (e *kindError) Unwrap() error        { return e.error }
func (e *kindError) Is(target error) bool { return target == e.kind }

// Errorf is fmt.Errorf for an error of that kind.
func Errorf(kind error, format string, args ...any) error {
	return &kindError{fmt.Errorf(format, args...), kind}
}

// Default gives err that kind, unless it is nil or has a kind already.
func Default(kind, err error) error {
	if err == nil || indexOfKind(err) >= 0 {
		return err
	}
	return &kindError{err, kind}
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
	return &kindError{err, all[index]}
}
