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
type parser struct {
	*graph
	lexer
	token    token
	lastEnd  int // of the token before
	tokens   int
	closing  int // the position of the graph's last brace
	finished func(*statement, []drawnEdge)
	spare    []*statement // one for each depth, reused
}

func (p *parser) advance() (err error) {
	p.lastEnd = p.token.at.End
	if p.token, err = p.next(); err != nil {
		return p.Errorf(p.token.line, "%w", err)
	}
	if p.tokens++; p.Source.Interrupted(p.tokens) {
		return p.Source.Err()
	}
	return nil
}

func (p *parser) unexpected(wanted string) error {
	found := text.Quote(p.token.at.Of(p.text))
	if p.token.kind == endOfFile {
		found = "the end of the file"
	}
	if p.split.line == p.token.line {
		found += "; put " + text.Quote(p.split.value) + " and the like in double quotes"
	}
	return p.Errorf(p.token.line, "expected %s, found %s", wanted, found)
}

func (p *parser) expect(k kind) error {
	if p.token.kind != k {
		return p.unexpected(`"` + string(k) + `"`)
	}
	return p.advance()
}

// id reads a name, and the quoted strings joined to it by +.
func (p *parser) id(wanted string) (token, error) {
	t := p.token
	if !t.isID() {
		return t, p.unexpected(wanted)
	}
	err := p.advance()
	for copied := false; err == nil && t.kind == quotedID && p.token.kind == '+'; copied = true {
		if err = p.advance(); err != nil {
			break
		}
		if p.token.kind != quotedID {
			return t, p.unexpected("a quoted string after +")
		}
		if !copied {
			t.value = bytes.Clone(t.value)
		}
		t.value, t.at.End = append(t.value, p.token.value...), p.token.at.End
		err = p.advance()
	}
	return t, err
}

func (p *parser) file() error {
	err := p.advance()
	if p.strict = p.token.kind == strictKeyword; err == nil && p.strict {
		err = p.advance()
	}
	p.undirected = p.token.kind == graphKeyword
	switch {
	case err != nil:
		return err
	case p.undirected && !p.Undirected:
		return p.Errorf(p.token.line, "the graph is undirected, so there is no direction to work with; write digraph and ->")
	case !p.undirected && p.token.kind != digraphKeyword:
		return p.unexpected(`"digraph"`)
	}
	if err = p.advance(); err == nil && p.token.isID() {
		_, err = p.id("")
	}
	if err == nil {
		err = p.body()
	}
	switch {
	case err != nil || p.token.kind == endOfFile:
		return err
	case p.token.kind == digraphKeyword || p.token.kind == graphKeyword || p.token.kind == strictKeyword:
		return p.Errorf(p.token.line, "a second graph starts here; give each graph a file of its own")
	case p.token.kind == ';' && p.advance() == nil && p.token.kind == endOfFile:
		return nil
	}
	return p.unexpected("nothing after the graph")
}

func (p *parser) body() error {
	err := p.expect('{')
	for err == nil && p.token.kind != '}' {
		if err = p.statement(); err == nil && p.token.kind == ';' {
			err = p.advance()
		}
	}
	if p.closing = p.token.at.Start; err != nil {
		return err
	}
	return p.advance()
}

func (p *parser) statement() error {
	for len(p.spare) <= p.depth {
		p.spare = append(p.spare, new(statement))
	}
	s := p.spare[p.depth]
	*s = statement{at: p.token.at, line: p.token.line, operands: s.operands[:0], arrows: s.arrows[:0], attributes: s.attributes[:0], ends: s.ends[:0]}
	if k := p.token.kind; k == graphKeyword || k == nodeKeyword || k == edgeKeyword {
		return p.defaults(s)
	}
	for {
		if assignment, err := p.operand(s); err != nil || assignment {
			return err
		}
		if p.token.kind == undirectedArrow && !p.undirected {
			return p.Errorf(p.token.line, "-- is an undirected edge; a digraph needs ->")
		}
		if p.token.kind == arrow && p.undirected {
			return p.Errorf(p.token.line, "-> is a directed edge; an undirected graph needs --")
		}
		if p.token.kind != arrow && p.token.kind != undirectedArrow {
			break
		}
		s.arrows = append(s.arrows, p.token.at)
		if err := p.advance(); err != nil {
			return err
		}
	}
	s.listsAt.Start = p.lastEnd
	if err := p.attributeLists(s); err != nil || len(s.arrows) == 0 {
		p.label(s)
		return err
	}
	if s.at.End, s.listsAt.End, s.closed = p.lastEnd, p.lastEnd, p.lastEnd; p.token.kind == ';' {
		s.closed = p.token.at.End
	}
	edges, err := p.connect(s, p.finished != nil)
	if err == nil && p.finished != nil {
		p.finished(s, edges)
	}
	return err
}

func (p *parser) defaults(s *statement) error {
	forEdges := p.token.kind == edgeKeyword
	err := p.advance()
	if err == nil && p.token.isID() { // an attribute macro, whose name Graphviz ignores
		if _, err = p.id(""); err == nil {
			err = p.expect('=')
		}
	}
	if err == nil && p.token.kind != '[' {
		return p.unexpected(`"[" after a keyword (quote it if it is a name)`)
	}
	if err == nil {
		err = p.attributeLists(s)
	}
	for i := 0; forEdges && i < len(s.attributes); i++ {
		p.setDefault(s.attributes[i])
	}
	return err
}

// operand also reads the statement name=value, which starts the same way.
func (p *parser) operand(s *statement) (assignment bool, err error) {
	if p.token.kind == subgraphKeyword || p.token.kind == '{' {
		group, err := p.subgraph()
		s.operands = append(s.operands, operand{group: group})
		return false, err
	}
	for first := len(s.ends); ; {
		wanted := "a vertex or a subgraph"
		if len(s.operands)+len(s.ends) == 0 {
			wanted = `a statement or "}"`
		}
		name, err := p.id(wanted)
		if err == nil && p.token.kind == '=' && len(s.operands)+len(s.ends) == 0 {
			if err = p.advance(); err == nil {
				_, err = p.id("a value")
			}
			return true, err
		}
		for ports := 0; err == nil && ports < 2 && p.token.kind == ':'; ports++ {
			if err = p.advance(); err == nil {
				_, err = p.id("a port")
			}
		}
		if err != nil {
			return false, err
		}
		e, err := p.mention(name)
		e.at.End = p.lastEnd
		if s.ends = append(s.ends, e); err != nil || p.token.kind != ',' {
			s.operands = append(s.operands, operand{ends: s.ends[first:]})
			return false, err
		}
		if err := p.advance(); err != nil {
			return false, err
		}
	}
}

func (p *parser) subgraph() (*subgraph, error) {
	if p.depth >= model.MaxDepth {
		return nil, p.Errorf(p.token.line, "subgraphs are nested deeper than the limit of %d", model.MaxDepth)
	}
	var name token
	if p.token.kind == subgraphKeyword {
		err := p.advance()
		if err == nil && p.token.isID() {
			name, err = p.id("")
		}
		if err != nil {
			return nil, err
		}
	}
	outer := p.enter(name)
	group := p.subgraphOpen
	err := p.body()
	p.leave(outer)
	return group, err
}

func (p *parser) attributeLists(s *statement) error {
	for p.token.kind == '[' {
		err := p.advance()
		for err == nil && p.token.kind != ']' {
			if err = p.attribute(s); err == nil && (p.token.kind == ',' || p.token.kind == ';') {
				err = p.advance()
			}
		}
		if err == nil {
			err = p.advance()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (p *parser) attribute(s *statement) error {
	name, err := p.id(`an attribute or "]"`)
	if err == nil {
		err = p.expect('=')
	}
	if err != nil {
		return err
	}
	value, err := p.id("a value")
	s.attributes = append(s.attributes, attribute{name.value, value.value, text.Span{Start: name.at.Start, End: value.at.End}, name.at, value.line})
	return err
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
