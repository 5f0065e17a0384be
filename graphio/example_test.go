package graphio_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/graphio"
)

func ExampleRead() {
	const sheet = "Loans in May\nFrom;To;Weight\nÅsa;Bo;1,5\nBo;Åsa;2\n"
	doc, err := graphio.Read(context.Background(), "loans.csv", strings.NewReader(sheet), graphio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(doc.Format, doc.Graph.EdgeList([]int32{0, 1}))
	fmt.Println(doc.Notes[0])
	// Output:
	// csv [{Åsa Bo 1.5} {Bo Åsa 2}]
	// loans.csv:1: this line was skipped as a title (Options.Header=HeaderAbsent if not)
}

func ExampleDocument_WriteKept() {
	const drawing = "digraph { app -> db -> app [color=blue] /* stays */ }"
	doc, err := graphio.Read(context.Background(), "app.dot", strings.NewReader(drawing), graphio.Options{KeepSource: true})
	if err != nil {
		log.Fatal(err)
	}
	if err := doc.WriteKept(os.Stdout, []graphio.Cut{{Edge: 1}}); err != nil {
		log.Fatal(err)
	}
	// Output: digraph { app -> db [color=blue] /* stays */ }
}

func ExampleWriteCut() {
	cut := []decycle.Edge{{From: "=SUM(A1)", To: "Ek, Bo", Weight: 2}}
	if err := graphio.WriteCut(os.Stdout, cut, graphio.CSV); err != nil {
		log.Fatal(err)
	}
	// Output:
	// source,target,weight
	// '=SUM(A1),"Ek, Bo",2
}
