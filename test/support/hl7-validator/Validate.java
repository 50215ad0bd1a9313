import ca.uhn.fhir.context.FhirContext;
import ca.uhn.fhir.context.FhirVersionEnum;
import ca.uhn.fhir.validation.ResultSeverityEnum;
import java.nio.file.Files;
import java.nio.file.Path;
import org.hl7.fhir.common.hapi.validation.validator.FhirInstanceValidator;

/** Takes R4 or R5 and a file with one resource on each line. Prints each error as its line's index, path and message. */
public class Validate {
  public static void main(String[] args) throws Exception {
    var context = new FhirContext(FhirVersionEnum.valueOf(args[0]));
    var module = new FhirInstanceValidator(context);
    module.setErrorForUnknownProfiles(false);
    var validator = context.newValidator().registerValidatorModule(module);
    var lines = Files.readAllLines(Path.of(args[1]));
    for (int index = 0; index < lines.size(); index++)
      for (var message : validator.validateWithResult(lines.get(index)).getMessages())
        if (message.getSeverity().ordinal() >= ResultSeverityEnum.ERROR.ordinal())
          System.out.println(index + "\t" + message.getLocationString() + "\t" + message.getMessage().replaceAll("\\s+", " "));
  }
}
