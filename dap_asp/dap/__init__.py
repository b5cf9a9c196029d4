"""The Debug Adapter Protocol server.

Two processes serve a client. The *front* owns the connection: it frames and validates messages, and answers
`pause`, `cancel` and `disconnect` itself, so that it never waits for clingo. The *worker* owns clingo and the
debugger, and takes the other requests one at a time. It keeps the front supplied with a journal, from which a
new worker rebuilds the computation if it dies or has to be given up.
"""
