% Writes factors.txt, the factors that tests/ichol.rs holds ours against: octave factors.m
%
% A block is a heading, "matrix SIZE" or "factor TYPE DROPTOL DIAGCOMP", and then one line of
% "row column value" for each entry of the lower triangle. Factors belong to the matrix above them.
1;

function write_entries(file, matrix)
  [rows, columns, values] = find(tril(matrix));
  fprintf(file, "%d %d %.15g\n", [rows - 1, columns - 1, values]');
end

function write_factors(file, matrix, settings)
  fprintf(file, "matrix %d\n", rows(matrix));
  write_entries(file, matrix);
  for setting = settings'
    [type, droptol, diagcomp] = setting{:};
    fprintf(file, "factor %s %g %g\n", type, droptol, diagcomp);
    options = struct("type", type, "droptol", droptol, "diagcomp", diagcomp);
    write_entries(file, ichol(matrix, options));
  end
end

file = fopen("factors.txt", "w");
write_factors(file, gallery("poisson", 4), {"nofill", 0, 0; "ict", 1e-2, 0; "ict", 3e-2, 0.5});

% Entries of both signs and a diagonal far from 1 tell the possible drop rules apart.
[i, j] = ndgrid(1:14, 1:22);
wide = sparse((mod(i .* j + 3 * i + j, 7) == 0 | i == j) .* (mod(5 * i + 3 * j, 11) - 5.5));
scale = diag(sparse(2 .^ mod(1:14, 4)));
write_factors(file, scale * (wide * wide' + 9 * speye(14)) * scale, ...
              {"nofill", 0, 0.25; "ict", 1e-3, 0; "ict", 2e-2, 0.1; "ict", 5e-2, 2});
fclose(file);
