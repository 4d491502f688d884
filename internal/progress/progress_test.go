package progress

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"
)

func TestProgressSpeaksAfterEachInterval(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		p := Start(&out, "reading x.h5ad", "cells")
		time.Sleep(6 * time.Second)
		p.SetShare(0.4)
		time.Sleep(6 * time.Second)
		p.Stop()
		const want = "nmfkit: reading x.h5ad: 5s so far\nnmfkit: reading x.h5ad: 10s so far, and 40% of the cells\n"
		if out.String() != want {
			t.Errorf("got %q, want %q", out.String(), want)
		}
	})
}
