% `animal` was meant as a variable. Try `continue`, then `whynot flies(tweety)`.

bird(tweety).
flies(animal) :- bird(animal).
