package datasets

import (
	"bytes"

	"github.com/nmfkit/nmfkit/nmfkit"
)

// ReadBytes is Read for content in memory, for tests that try many contents.
func ReadBytes(content []byte, opts ...Option) (*nmfkit.Data, error) {
	return Read(bytes.NewReader(content), opts...)
}
