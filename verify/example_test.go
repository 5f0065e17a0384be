package verify_test

import (
	"bytes"
	"context"
	"fmt"
	"log"

	"github.com/decycle-go/decycle"
	"github.com/decycle-go/decycle/result"
	"github.com/decycle-go/decycle/verify"
)

// Save a result, read it back and check it, first as it is and then with a wrong value.
func ExampleCheck() {
	ctx := context.Background()
	g, err := decycle.FromEdges([]string{"a", "b"}, []int32{0, 1}, []int32{1, 0}, []float64{3, 2})
	if err != nil {
		log.Fatal(err)
	}
	res, err := decycle.MaxMAS(ctx, g, decycle.MaxMASOptions{})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := res.Document().Write(&file); err != nil {
		log.Fatal(err)
	}

	saved, err := result.Read(&file)
	if err != nil {
		log.Fatal(err)
	}
	_, err = verify.Check(ctx, saved, g)
	fmt.Println(saved.R, err)

	saved.R = 1
	_, err = verify.Check(ctx, saved, g)
	fmt.Println(err)
	// Output:
	// 2 <nil>
	// r: "a" loses 2, which is more than 1
}
