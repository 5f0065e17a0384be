package terminal

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	quietStart   = 500 * time.Millisecond // so that short runs do not flicker
	redrawPeriod = 125 * time.Millisecond
)

// Progress keeps one line up to date on a terminal. Anywhere else it writes nothing.
type Progress struct {
	out     *os.File
	enabled bool
	started time.Time

	mu     sync.Mutex
	status string
	drawn  int // columns in use
	timer  *time.Timer
}

// NewProgress returns a progress line that shows nothing yet.
func NewProgress(out *os.File) *Progress {
	return &Progress{out: out, enabled: Is(out), started: time.Now()}
}

// Show sets what the line says until the next Show or Clear. Any goroutine may call it.
func (p *Progress) Show(format string, args ...any) {
	if !p.enabled {
		return
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.status = fmt.Sprintf(format, args...)
	if p.timer == nil {
		p.timer = time.AfterFunc(max(redrawPeriod, quietStart-time.Since(p.started)), p.draw)
	}
}

// Clear erases the line, so that something else can be written.
func (p *Progress) Clear() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer != nil {
		p.timer.Stop()
		p.timer = nil
	}
	if p.drawn > 0 {
		const echo = len("^C")
		fmt.Fprintf(p.out, "\r%*s\r", p.drawn+echo, "")
		p.drawn = 0
	}
}

// draw uses only blanks and carriage returns, which every terminal understands.
func (p *Progress) draw() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.timer == nil {
		return
	}
	line := fmt.Sprintf("%.1fs  %s", time.Since(p.started).Seconds(), strings.ReplaceAll(Safe(p.status), "\n", " "))
	if width, _, err := term.GetSize(int(p.out.Fd())); err == nil && width > 3 && len(line) > width-3 {
		// A character takes no more columns than bytes, so this cannot wrap.
		line = strings.ToValidUTF8(line[:width-3], "")
	}
	fmt.Fprintf(p.out, "\r%s%*s", line, max(p.drawn-len(line), 0), "")
	p.drawn = max(p.drawn, len(line))
	p.timer.Reset(redrawPeriod)
}
