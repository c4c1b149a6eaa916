app([],L,L).
app([H|T],L,[H|R]) :- app(T,L,R).
nrev([],[]).
nrev([H|T],R) :- nrev(T,S), app(S,[H],R).

bench(L,_) :- between(1,40000,_), nrev(L,_), fail.
bench(L,R) :- nrev(L,R).

main :- numlist(1,30,L), bench(L,R), writeln(R).
