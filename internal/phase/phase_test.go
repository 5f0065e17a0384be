package phase

import (
	"context"
	"regexp"
	"runtime/pprof"
	"strings"
	"testing"
)

func wantLabels(t *testing.T, want string) {
	t.Helper()
	var profile strings.Builder
	if err := pprof.Lookup("goroutine").WriteTo(&profile, 1); err != nil {
		t.Fatal(err)
	}
	if got := regexp.MustCompile(`\{".*\}`).FindString(profile.String()); got != want {
		t.Errorf("the labels are %s, want %s", got, want)
	}
}

func TestTheCallersLabelsStay(t *testing.T) {
	const own = `{"job":"7"}`
	pprof.Do(t.Context(), pprof.Labels("job", "7"), func(ctx context.Context) {
		for _, given := range []context.Context{ctx, t.Context()} {
			Enter(given, SCC)
			wantLabels(t, own)
			Leave(given)
			wantLabels(t, own)
		}
		ctx = Labelled(ctx)
		Enter(ctx, SCC)
		wantLabels(t, `{"job":"7", "phase":"scc"}`)
		Leave(ctx)
		wantLabels(t, own)
	})
}
