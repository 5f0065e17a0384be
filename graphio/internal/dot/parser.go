package dot

import (
	"bytes"
	"slices"

	"github.com/decycle-go/decycle/graphio/internal/model"
	"github.com/decycle-go/decycle/graphio/internal/text"
)

// end is one mention of a vertex.
type end struct {
	vertex int32
	at     text.Span // the name and its port
	// needed is set unless the vertex was in this subgraph already.
	needed bool
}

// operand is what stands on one side of an arrow: a list of vertices, or a subgraph.
type operand struct {
	ends  []end
	group *subgraph
}

type attribute struct {
	name, value []byte
	at          text.Span
	nameAt      text.Span
	line        int
}

// statement is an edge statement.
type statement struct {
	at       text.Span // without a closing semicolon
	closed   int       // the position after that semicolon, or at.End
	line     int
	operands []operand
	arrows   []text.Span
	attributes
	listsAt text.Span // the attribute lists, from the end of the last operand
	ends    []end     // backs the operands
}

// parser reads by recursive descent, which model.MaxDepth bounds.
// After the first fault it sees only the end of the file, so every loop stops.
type parser struct {
	*graph
	lexer
	token    token
	err      error // the first fault
	lastEnd  int   // of the token before
	tokens   int
	closing  int // the position of the graph's last brace
	finished func(*statement, []drawnEdge)
	spare    []*statement // one for each depth, reused
}

// check keeps an error if it is the first.
func (p *parser) check(err error) {
	if err != nil && p.err == nil {
		p.err, p.token.kind = err, endOfFile
	}
}

func (p *parser) failf(format string, args ...any) { p.check(p.Errorf(p.token.line, format, args...)) }

func (p *parser) advance() {
	if p.err != nil {
		return
	}
	var err error
	p.lastEnd = p.token.at.End
	if p.token, err = p.next(); err != nil {
		p.failf("%w", err)
	}
	if p.tokens++; p.Source.Interrupted(p.tokens) {
		p.check(p.Source.Err())
	}
}

// accept passes over the token if it is of this kind.
func (p *parser) accept(k kind) bool {
	found := p.token.kind == k
	if found {
		p.advance()
	}
	return found
}

func (p *parser) unexpected(wanted string) {
	found := text.Quote(p.token.at.Of(p.text))
	if p.token.kind == endOfFile {
		found = "the end of the file"
	}
	if p.split.line == p.token.line {
		found += "; put " + text.Quote(p.split.value) + " and the like in double quotes"
	}
	p.failf("expected %s, found %s", wanted, found)
}

func (p *parser) expect(k kind) {
	if !p.accept(k) {
		p.unexpected(`"` + string(k) + `"`)
	}
}

// id reads a name, and the quoted strings joined to it by +.
func (p *parser) id(wanted string) token {
	t := p.token
	if !t.isID() {
		p.unexpected(wanted)
	}
	p.advance()
	t.value = slices.Clip(t.value) // It lies in the text, which appending must not touch.
	for t.kind == quotedID && p.accept('+') {
		t.value, t.at.End = append(t.value, p.token.value...), p.token.at.End
		if !p.accept(quotedID) {
			p.unexpected("a quoted string after +")
		}
	}
	return t
}

// optionalID reads the name that may follow a keyword. Without one, the token is no ID.
func (p *parser) optionalID() token {
	if !p.token.isID() {
		return token{}
	}
	return p.id("")
}

func (p *parser) file() error {
	p.advance()
	p.strict = p.accept(strictKeyword)
	p.undirected = p.token.kind == graphKeyword
	if p.undirected && !p.Undirected {
		p.failf("the graph is undirected, so there is no direction to work with; write digraph and ->")
	}
	if !p.accept(graphKeyword) && !p.accept(digraphKeyword) {
		p.unexpected(`"digraph"`)
	}
	p.optionalID()
	p.body()
	if k := p.token.kind; k == digraphKeyword || k == graphKeyword || k == strictKeyword {
		p.failf("a second graph starts here; give each graph a file of its own")
	}
	p.accept(';')
	if p.token.kind != endOfFile {
		p.unexpected("nothing after the graph")
	}
	return p.err
}

func (p *parser) body() {
	p.expect('{')
	for p.err == nil && p.token.kind != '}' {
		p.statement()
		p.accept(';')
	}
	p.closing = p.token.at.Start
	p.advance()
}

func (p *parser) statement() {
	for len(p.spare) <= p.depth {
		p.spare = append(p.spare, new(statement))
	}
	s := p.spare[p.depth]
	*s = statement{at: p.token.at, line: p.token.line, operands: s.operands[:0], arrows: s.arrows[:0], attributes: s.attributes[:0], ends: s.ends[:0]}
	if k := p.token.kind; k == graphKeyword || k == nodeKeyword || k == edgeKeyword {
		p.defaults(s)
		return
	}
	if isAssignment := p.operand(s); isAssignment {
		return
	}
	for p.token.kind == arrow || p.token.kind == undirectedArrow {
		if p.token.kind == undirectedArrow && !p.undirected {
			p.failf("-- is an undirected edge; a digraph needs ->")
		}
		if p.token.kind == arrow && p.undirected {
			p.failf("-> is a directed edge; an undirected graph needs --")
		}
		s.arrows = append(s.arrows, p.token.at)
		p.advance()
		p.operand(s)
	}
	s.listsAt.Start = p.lastEnd
	p.attributeLists(s)
	if p.err != nil {
		return
	}
	if len(s.arrows) == 0 {
		p.label(s)
		return
	}
	if s.at.End, s.listsAt.End, s.closed = p.lastEnd, p.lastEnd, p.lastEnd; p.token.kind == ';' {
		s.closed = p.token.at.End
	}
	edges, err := p.connect(s, p.finished != nil)
	p.check(err)
	if err == nil && p.finished != nil {
		p.finished(s, edges)
	}
}

func (p *parser) defaults(s *statement) {
	forEdges := p.token.kind == edgeKeyword
	p.advance()
	if macro := p.optionalID(); macro.isID() { // Graphviz ignores its name.
		p.expect('=')
	}
	if p.token.kind != '[' {
		p.unexpected(`"[" after a keyword (quote it if it is a name)`)
	}
	p.attributeLists(s)
	for i := 0; forEdges && i < len(s.attributes); i++ {
		p.setDefault(s.attributes[i])
	}
}

// operand also reads the statement name=value, which starts the same way.
func (p *parser) operand(s *statement) (isAssignment bool) {
	if p.token.kind == subgraphKeyword || p.token.kind == '{' {
		s.operands = append(s.operands, operand{group: p.subgraph()})
		return false
	}
	first := len(s.ends)
	for more := true; more; more = p.accept(',') {
		wanted, isFirst := "a vertex or a subgraph", len(s.operands)+len(s.ends) == 0
		if isFirst {
			wanted = `a statement or "}"`
		}
		name := p.id(wanted)
		if isFirst && p.accept('=') {
			p.id("a value")
			return true
		}
		for ports := 0; ports < 2 && p.accept(':'); ports++ {
			p.id("a port")
		}
		e, err := p.mention(name)
		p.check(err)
		e.at.End = p.lastEnd
		s.ends = append(s.ends, e)
	}
	s.operands = append(s.operands, operand{ends: s.ends[first:]})
	return false
}

func (p *parser) subgraph() *subgraph {
	if p.depth >= model.MaxDepth {
		p.failf("subgraphs are nested deeper than the limit of %d", model.MaxDepth)
	}
	var name token
	if p.accept(subgraphKeyword) {
		name = p.optionalID()
	}
	defer p.leave(p.enter(name))
	p.body()
	return p.subgraphOpen
}

func (p *parser) attributeLists(s *statement) {
	for p.accept('[') {
		for p.err == nil && !p.accept(']') {
			name := p.id(`an attribute or "]"`)
			p.expect('=')
			value := p.id("a value")
			s.attributes = append(s.attributes, attribute{name.value, value.value, text.Span{Start: name.at.Start, End: value.at.End}, name.at, value.line})
			if !p.accept(',') {
				p.accept(';')
			}
		}
	}
}

type attributes []attribute

// find returns the last attribute with this name, which is the one that counts.
func (list attributes) find(name string) *attribute {
	for i := len(list) - 1; i >= 0; i-- {
		if string(list[i].name) == name {
			return &list[i]
		}
	}
	return nil
}

// with returns a new list, in which a takes the place of any attribute of its name.
func (list attributes) with(a attribute) attributes {
	others := slices.DeleteFunc(slices.Clone(list), func(other attribute) bool { return bytes.Equal(other.name, a.name) })
	return append(others, a)
}
