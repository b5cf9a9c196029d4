"""The paper on integers: constraint atoms, instances, states, steps, unfounded sets and the tree.

Every operation takes an array of instances. A step is the case of one, so steps and jumps share their code.
"""
