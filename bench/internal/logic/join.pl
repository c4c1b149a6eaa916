:- dynamic link/2.

state(I) :-
    X is I mod 50000, Y is (I * 7919 + 13) mod 49999,
    atom_concat(w,X,A), atom_concat(w,Y,B), assertz(link(A,B)).

meets(A,D) :- link(A,B), link(B,C), link(D,C), D \== B.
count(N) :- findall(D, meets(_,D), All), length(All,N).

main :-
    forall(between(0,99999,I), state(I)),
    forall(between(1,10,_), (count(N), writeln(N))).
