% A maze generator in four files, with a planted bug. Debug them together:
%
%     dap-asp debug grid.lp walls.lp paths.lp style.lp --visualization picture.lp
%
% What to try: F5 runs into a violated constraint. Is the instance what the comment above its rule describes?
% Then go back, put a breakpoint on the choice in walls.lp, and draw a maze of your own.

#const size = 5.

cell(1..size, 1..size).
door(1,2).
door(size,size-1).
start(1,2).
