package nmfkit

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"io/fs"
	"runtime"
	"runtime/debug"
	"strings"
	"sync"

	"github.com/nmfkit/nmfkit/internal/csr"
)

// sources is the code behind every result, as it was compiled. The patterns take in
// packages that are added later, and leave out editors' hidden files and test binaries.
//
//go:embed [a-z]*.go [a-z]*/[a-z]*.go internal
var sources embed.FS

// codeVersion changes whenever the code that computes a result does, so that no cache
// entry, checkpoint or process of other code is trusted.
var codeVersion = sync.OnceValue(func() string {
	version := digestOfSources(sources) + digestOfSources(csr.Source) + " " + runtime.Version() + " " + runtime.GOARCH
	build, ok := debug.ReadBuildInfo()
	if !ok {
		return version
	}
	for _, module := range build.Deps {
		if module.Path == "gonum.org/v1/gonum" {
			used := valueOr(module.Replace, *module)
			version += " " + used.Path + "@" + used.Version
		}
	}
	return version
})

// digestOfSources hashes the names and contents of all files but the tests.
func digestOfSources(files fs.FS) string {
	sum := sha256.New()
	_ = fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, _ error) error { // Embedded files are always readable.
		if !entry.IsDir() && !strings.HasSuffix(path, "_test.go") {
			content, _ := fs.ReadFile(files, path)
			_, _ = fmt.Fprintf(sum, "%s %d;%s", path, len(content), content)
		}
		return nil
	})
	return fmt.Sprintf("%x", sum.Sum(nil))
}
