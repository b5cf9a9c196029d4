budget(15).
wish(soup; fish; steak).
dislike(soup).
