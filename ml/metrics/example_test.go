package metrics_test

import (
	"fmt"

	"github.com/athanor-nlp/athanor/ml/metrics"
)

func ExampleReport() {
	report := metrics.Report{}
	report.Add("PER", "PER")
	report.Add("PER", "LOC")
	report.Add("LOC", "LOC")
	report.Add("ORG", "")
	fmt.Print(report)
	// Output:
	// label  precision  recall      F1    gold  predicted
	// LOC        50.00  100.00   66.67       1          2
	// ORG         0.00    0.00    0.00       1          0
	// PER       100.00   50.00   66.67       2          1
	// (all)      66.67   50.00   57.14       4          3
}
