package nmfkit_test
import ("testing";"fmt";"time";"gonum.org/v1/gonum/mat";"github.com/nmfkit/nmfkit/nmfkit")
func TestZZ(t *testing.T){
 for _,c:=range []struct{m,n int;taste,share float64}{{60,120,0,.05},{60,120,0,.12},{300,200,.5,.05},{300,200,.5,.15}}{
  all,seen:=ratings(5,c.m,c.n,c.taste,c.share)
  t0:=time.Now()
  fmt.Printf("%v means %.3f:",c,hiddenError(columnMeans(seen),all,seen))
  for _,k:=range []int{1,3,6,15}{ m:=fitted(t,nmfkit.New(seen).Rank(k)); fmt.Printf(" k%d %.3f max %.1f it %d|",k,hiddenError(m.Reconstruction(),all,seen),mat.Max(m.Reconstruction()),m.Iterations())}
  fmt.Println(time.Since(t0))
 }
}
