//go:build !race

package datasets_test

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/nmfkit/nmfkit/datasets"
	"github.com/nmfkit/nmfkit/internal/testenv"
	"github.com/nmfkit/nmfkit/nmfkit"
)

// cappedFolder names, for the capped process, the folder that its parent has filled.
const cappedFolder = "NMFKIT_TEST_CAPPED_FOLDER"

// The test runs itself again under ulimit -v, where an allocation that fails would end the process.
func TestSmallFilesWithHugeContentUnderACapOf4GB(t *testing.T) {
	cases := testenv.Path(t, "cases/limits")
	if folder := os.Getenv(cappedFolder); folder != "" {
		for _, name := range []string{"over.hdr", "table.csv.gz", "many.mat huge"} {
			_, err := openSpec(folder, name)
			if !errors.Is(err, nmfkit.ErrMemory) {
				t.Errorf("%s: the error is %v", name, err)
			}
		}
		_, err := datasets.Open(filepath.Join(cases, "wide.xlsx"))
		wantError(t, err, "99%")
		wantShape(t, must(t)(openSpec(folder, "many.mat tiny")), 2, 4)
		return
	}
	header, err := os.ReadFile(filepath.Join(cases, "over.hdr"))
	if err != nil {
		t.Fatal(err)
	}
	const mebibyte = 1 << 20
	folder := writeFiles(t, "over.hdr", string(header), "over.img", "",
		"table.csv.gz", strings.Repeat(gzipped(strings.Repeat("1,2\n", mebibyte/4)), 4608),
		"many.mat", matHeader+strings.Repeat(compressedMATVariable("huge", 1<<15, 1<<14), 20)+compressedMATVariable("tiny", 2, 4))
	if err := os.Truncate(filepath.Join(folder, "over.img"), 3.2e9); err != nil {
		t.Fatal(err)
	}
	capped := exec.CommandContext(t.Context(), "sh", "-c", `ulimit -v 4000000 && exec "$0" "$1"`, os.Args[0], "-test.run=^"+t.Name()+"$")
	// Each thread's stack counts against the cap.
	capped.Env = append(os.Environ(), cappedFolder+"="+folder, "GOMAXPROCS=2")
	if output, err := capped.CombinedOutput(); err != nil {
		t.Errorf("%v: %.2000s", err, output)
	}
}
