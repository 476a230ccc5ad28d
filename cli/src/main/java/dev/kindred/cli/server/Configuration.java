package dev.kindred.cli.server;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Gives an option that is not on the command line its value from the environment, or else from the YAML file. */
final class Configuration implements CommandLine.IDefaultValueProvider {
    static final String OPTION = "--config";

    private final Map<String, String> environment;
    private @Nullable Map<String, String> file;

    Configuration() {
        this(System.getenv());
    }

    Configuration(Map<String, String> environment) {
        this.environment = environment;
    }

    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
        if (!(argument instanceof OptionSpec option) || option.usageHelp() || option.versionHelp()) {
            return null;
        }
        String fromFile = file(option.command()).get(option.longestName());
        String variable = variable(option.longestName());
        return variable == null ? fromFile : variable;
    }

    private @Nullable String variable(String option) {
        return environment.get(
                "KINDRED_" + option.substring(2).replace('-', '_').toUpperCase(Locale.ROOT));
    }

    private Map<String, String> file(CommandSpec command) {
        if (file == null) {
            List<String> given = command.findOption(OPTION).originalStringValues();
            String path = given.isEmpty() ? variable(OPTION) : given.getLast();
            file = path == null ? Map.of() : read(Path.of(path), command);
        }
        return file;
    }

    private static Map<String, String> read(Path path, CommandSpec command) {
        JsonNode yaml;
        try {
            yaml = new YAMLMapper().readTree(path.toFile());
        } catch (IOException e) {
            throw new CommandLine.ParameterException(
                    command.commandLine(), "cannot read " + path + ": " + e.getMessage(), e);
        }
        if (!yaml.isObject() && !yaml.isMissingNode()) {
            throw new CommandLine.ParameterException(
                    command.commandLine(), path + " must hold lines of 'option: value'");
        }
        Map<String, String> options = new HashMap<>();
        for (Map.Entry<String, JsonNode> entry : yaml.properties()) {
            String option = "--" + entry.getKey().replace('_', '-');
            JsonNode value = entry.getValue();
            if (command.findOption(option) == null || option.equals(OPTION)) {
                throw new CommandLine.ParameterException(
                        command.commandLine(), path + " has the unknown option [" + entry.getKey() + "]");
            }
            if (value.isObject() || value.isNull()) {
                throw new CommandLine.ParameterException(
                        command.commandLine(), "[" + entry.getKey() + "] in " + path + " needs a value or a list");
            }
            options.put(
                    option,
                    value.isArray()
                            ? value.valueStream().map(JsonNode::asText).collect(Collectors.joining(","))
                            : value.asText());
        }
        return options;
    }
}
